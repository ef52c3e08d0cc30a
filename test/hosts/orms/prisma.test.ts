import { join } from 'node:path'
import Database from 'libsql'
import { expect, test } from 'vitest'
import { launch } from '../../support/command.ts'
import { checkTypes, createOrmProject, packages, startProject } from './support.ts'

const project = createOrmProject('prisma')

// Prisma downloads its migration engine unless it is told of one. Generating a client does not need that engine.
const env = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath }
const words = [join(packages, 'prisma/build/index.js'), 'generate']
const generated = await launch(process.execPath, words, { cwd: project.folder, env }).finished
if (generated.code !== 0) throw new Error(generated.stderr)

const database = new Database(project.path('shop.db'))
database.exec(project.read('tables.sql'))
database.close()

const { api } = await startProject(project)

const newUser = {
  email: 'ada@example.com',
  name: null,
  avatar: new Uint8Array([0, 255]),
  createdAt: new Date('2026-03-04T09:30:00Z'),
}
const ada = await api.createUser(newUser)
const order = await api.createOrder(1, '19.89', 2n ** 40n)

test('a created record arrives with its enum, nulls, date and bytes', () => {
  expect(ada).toEqual({ ...newUser, id: 1, role: 'MEMBER', settings: null })
})

test('a missing record is null', async () => {
  expect(await api.findUser(1)).toMatchObject(newUser)
  expect(await api.findUser(99)).toBeNull()
})

test('a Decimal is passed as an instance, and arrives as text', async () => {
  expect(order).toEqual({ id: 1, userId: 1, total: '19.99', discount: null, serial: 2n ** 40n })
  await expect(api.createOrder(1, 'plenty')).rejects.toMatchObject({ code: 'INVALID_INPUT' })
})

test('a JSON column travels both ways', async () => {
  const settings = { theme: 'dark', panes: [1, { open: true, title: null }, ['a']] }
  expect(await api.saveSettings(1, settings)).toEqual({ settings })
})

test('included relations and their counts arrive', async () => {
  const [first] = await api.listUsersWithOrders()
  expect(first).toEqual({ id: 1, email: ada.email, name: null, role: 'MEMBER', orders: [order], _count: { orders: 1 } })
})

test('an aggregate arrives, with null for a sum of nothing', async () => {
  expect(await api.sumOrders(1)).toEqual({ _sum: { total: '19.99' }, _count: 1 })
  expect(await api.sumOrders(99)).toEqual({ _sum: { total: null }, _count: 0 })
})

test("Prisma's own input types take nested writes and filters", async () => {
  const email = 'bob@example.com'
  const bob = await api.createUserWithOrders({ email, orders: { create: [{ total: '5.25' }] } })
  expect(bob).toEqual({ email, orders: [{ total: '5.25' }] })

  expect(await api.findEmails({ email: { startsWith: 'bob' } })).toEqual([{ email }])
  expect(await api.findEmails({ orders: { some: { total: { gt: 10 } } } })).toEqual([{ email: ada.email }])
})

test('a transaction arrives as a tuple', async () => {
  const { length } = await api.findEmails({})
  expect(await api.promoteAll()).toEqual([{ count: length }, length])
})

test('the client has the types of the values that arrive', async () => {
  expect(await checkTypes(project)).toBe('')
})
