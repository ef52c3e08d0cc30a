import { expect, test } from 'vitest'
import { array, literal, object, ref, string, union } from '../../../test/support/shapes.ts'
import { emitOpenApi } from './openapi.ts'

const named = (name) => ({ $ref: `#/components/schemas/${name}` })

function describeApi(results, { types = {}, origin, base = '', ...rest } = {}) {
  const functions = Object.entries(results).map(([name, result]) => ({
    name,
    kind: 'mutation',
    route: { method: 'POST', path: `${base}/api/${name}` },
    signatures: [{ parameters: [], result, failures: [] }],
  }))
  return emitOpenApi({ functions, types, ...rest }, origin)
}

const listResults = ({ paths }) =>
  Object.fromEntries(
    Object.values(paths).map(({ post }) => [post.operationId, post.responses[200].content['application/json'].schema]),
  )

test('names that would clash get numbers, whatever the order of the functions', () => {
  const names = ['todos.add', 'todosAdd', 'todos_add', 'blog.post', '列表', 'größe']
  const entries = names.map((name) => [name, object({ [name]: string })])
  const types = { Todosadd_result: { shape: object({ id: string }) } }
  const describeAll = (list) =>
    listResults(describeApi({ ...Object.fromEntries(list), own: ref('Todosadd_result') }, { types }))

  expect(describeAll(entries)).toEqual({
    'todos.add': named('TodosAddResult2'),
    todosAdd: named('TodosAddResult3'),
    todos_add: named('TodosAddResult4'),
    'blog.post': named('BlogPostResult'),
    列表: named('CallResult'),
    größe: named('GroEResult'),
    own: named('Todosadd_result'),
  })
  expect(describeAll(entries.toReversed())).toEqual(describeAll(entries))
})

test('objects inside lists, maps and unions are named, and a scalar result is not', () => {
  const row = object({ id: string })
  const tagged = [object({ kind: literal('on-time') }), object({ kind: literal('late') })]
  const result = object({
    rows: array(row),
    index: { kind: 'map', keys: string, values: row },
    either: union(row, object({ name: string })),
    state: union(...tagged, { kind: 'null' }),
    properties: row,
  })
  const document = describeApi({ get: result, name: string })
  const { GetResult, GetResultState } = document.components.schemas

  expect(listResults(document).name).toEqual({ type: 'string' })
  expect(GetResult.properties).toMatchObject({
    rows: { items: named('GetResultRowsItem') },
    index: { items: { prefixItems: [{ type: 'string' }, named('GetResultIndexItemItem2')] } },
    either: { anyOf: [named('GetResultEitherVariant1'), named('GetResultEitherVariant2')] },
    state: { anyOf: [named('GetResultState'), { type: 'null' }] },
    properties: named('GetResultProperties'),
  })
  expect(GetResultState.discriminator).toEqual({
    propertyName: 'kind',
    mapping: { 'on-time': named('GetResultStateOnTime').$ref, late: named('GetResultStateLate').$ref },
  })
})

test('without strictNullChecks, an object is named apart from null, so that it still gets a type', () => {
  const types = { Todo: { shape: object({ id: string }) } }
  const { Todo, TodoValue } = describeApi({ get: ref('Todo') }, { types, nullableResults: true }).components.schemas
  expect([Todo, TodoValue.type]).toEqual([{ anyOf: [named('TodoValue'), { type: 'null' }] }, 'object'])
})

test.each([
  [undefined, undefined, '', ['http://localhost:3000']],
  [['https://a.example/'], undefined, '', ['https://a.example']],
  [['https://a.example/shop/v1'], undefined, '/v1', ['https://a.example/shop']],
  [['https://a.example/shop'], 'http://b.example', '/shop/v1', ['http://b.example', 'https://a.example']],
  [['https://b.example', 'https://a.example/x'], 'http://a.example', '', ['https://a.example/x', 'https://b.example']],
])('the servers %j, asked for at %s under %j, are listed as %j', (servers, origin, base, urls) => {
  const document = describeApi({ get: string }, { about: { servers }, origin, base })
  expect(document.servers).toEqual(urls.map((url) => ({ url })))
})
