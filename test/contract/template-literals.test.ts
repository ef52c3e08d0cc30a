import { expect, test } from 'vitest'
import { createTemplateTest } from '../../src/contract/codec/checks.ts'
import { emitJsonSchema } from '../../src/contract/emit/json-schema.ts'
import { formatType } from '../../src/contract/emit/typescript-types.ts'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const table = [
  ['<number>px', ['1px', '-1.5e3px', '.5px', '1.px', '+1px', 'px', 'apx', '1pxpx', 'Infinitypx']],
  ['<bigint>', ['0', '-12', '007', '1.5', '', '+1']],
  ['<string>-<number>', ['a-1', '-1', 'a--1', 'a-b-1', 'a-']],
  ['<number>.<number>', ['1.2', '1.2.3', '1.2.3.4', '1', '.1.2']],
  ['ab<string>ba', ['abba', 'aba', 'ab\nba']],
  ['<number><string>', ['1a', '12', 'a1', '-1', '']],
  ['<string><number>', ['a1', 'ab1', '1']],
  ['<Uppercase>_<Lowercase>', ['A1_b', 'a_b', 'A_B', '_', 'É_é', 'ß_a']],
  ['<Capitalize>!<Uncapitalize>', ['Ab!aB', 'ab!a', 'A!A', '!']],
]

const rowsOf = (rows) =>
  rows.flatMap(([form, texts]) => {
    const parts = form.split(/<(\w+)>/)
    const template = { texts: parts.filter((_, at) => at % 2 === 0), holes: parts.filter((_, at) => at % 2 === 1) }
    return texts.map((text) => ({ label: `${form} ${text}`, text, template, shape: { kind: 'string', template } }))
  })
const refusedBy = (rows, takes) => rows.filter((row, index) => !takes(row, index)).map(({ label }) => label)
const fits = ({ template, text }) => createTemplateTest(template)(text)

test('a template literal takes what the checker takes', async () => {
  const rows = rowsOf([...table, ['<number>', ['1e999']]])
  const lines = rows.map(
    ({ shape, text }, index) => `export const case${index}: ${formatType(shape)} = ${JSON.stringify(text)}`,
  )
  const output = await typeCheck(createProject({ 'cases.ts': lines.join('\n') }), ['cases.ts'])

  expect(refusedBy(rows, fits)).toEqual(refusedBy(rows, (_, index) => !output.includes(`cases.ts(${index + 1},`)))
})

test('a hole for a number takes decimals only, though the checker takes more', () => {
  expect(rowsOf([['<number>', ['0x10', ' 1', ' ']]]).filter(fits)).toEqual([])
})

test('the pattern in the schema of a template literal takes the same', () => {
  const matches = ({ shape, text }) => new RegExp(emitJsonSchema(shape, {}, 'input').pattern, 'u').test(text)
  expect(refusedBy(rowsOf(table), matches)).toEqual(refusedBy(rowsOf(table), fits))
})
