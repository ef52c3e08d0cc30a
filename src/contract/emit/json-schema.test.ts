import { expect, test } from 'vitest'
import { array, bigint, object, ref, string } from '../../../test/support/shapes.ts'
import { createSchemaWriter, emitJsonSchema } from './json-schema.ts'

test('named types go under the prefix with their docs, and only those in use', () => {
  const title = { name: 'title', shape: { ...string, maxLength: 9 }, description: 'Its name.', deprecated: 'Use id.' }
  const types = {
    List: { shape: array(ref('Todo')) },
    Todo: { shape: { kind: 'object', properties: [title] }, description: 'A task.', deprecated: true },
    Unused: { shape: object({}) },
  }
  const writer = createSchemaWriter(types, { side: 'result', refPrefix: '#/components/schemas/' })

  expect(writer.write(ref('List'))).toEqual({ $ref: '#/components/schemas/List' })
  expect(writer.writeDefinitions()).toEqual({
    List: { type: 'array', items: { $ref: '#/components/schemas/Todo' } },
    Todo: {
      type: 'object',
      description: 'A task.',
      deprecated: true,
      required: ['title'],
      properties: {
        title: { type: 'string', maxLength: 9, description: 'Its name.\n\nDeprecated: Use id.', deprecated: true },
      },
    },
  })
})

test('a bigint is text in a result, and may be a number in an input', () => {
  const shape = { ...bigint, min: '1' }
  expect(emitJsonSchema(shape, {}, 'result')).toMatchObject({ type: 'string', 'x-minimum': '1' })
  expect(emitJsonSchema(shape, {}, 'input').anyOf).toMatchObject([{ type: 'string' }, { type: 'integer', minimum: 1 }])
})
