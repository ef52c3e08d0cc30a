import { PrismaLibSql } from '@prisma/adapter-libsql'
import { type Prisma, PrismaClient, type User } from './generated/client.ts'

const prisma = new PrismaClient({ adapter: new PrismaLibSql({ url: 'file:shop.db' }) })

export function createUser(data: Pick<User, 'email' | 'name' | 'avatar' | 'createdAt'>) {
  return prisma.user.create({ data })
}

export function saveSettings(id: number, settings: Prisma.JsonObject) {
  return prisma.user.update({ where: { id }, data: { settings }, select: { settings: true } })
}

export function findUser(id: number) {
  return prisma.user.findUnique({ where: { id } })
}

export function listUsersWithOrders() {
  return prisma.user.findMany({
    omit: { avatar: true, createdAt: true, settings: true },
    include: { orders: true, _count: { select: { orders: true } } },
    orderBy: { id: 'asc' },
  })
}

export function findEmails(where: Prisma.UserWhereInput) {
  return prisma.user.findMany({ where, select: { email: true } })
}

export function createOrder(userId: number, total: Prisma.Decimal, serial?: bigint) {
  return prisma.order.create({ data: { userId, total: total.plus('0.1'), serial } })
}

export function createUserWithOrders(data: Prisma.UserCreateInput) {
  return prisma.user.create({ data, select: { email: true, orders: { select: { total: true } } } })
}

export function sumOrders(userId: number) {
  return prisma.order.aggregate({ where: { userId }, _sum: { total: true }, _count: true })
}

export function promoteAll() {
  return prisma.$transaction([prisma.user.updateMany({ data: { role: 'ADMIN' } }), prisma.user.count()])
}
