// Renders a function's arguments as form fields, and converts the submitted fields to JSON. Unlike a form on a page,
// this form must be able to omit every optional value.

import { DeclaredType } from '../../contract/codec/declared-type.ts'
import { createFields, type Fields, type FieldValue } from '../../contract/codec/fields.ts'
import { describeIssue, Invalid, type Issue } from '../../contract/codec/invalid.ts'
import { nestsDeeperThan } from '../../contract/codec/json.ts'
import { isBoolean } from '../../contract/codec/text-shapes.ts'
import { createUnion } from '../../contract/inspect.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { fail } from '../../server/core/call/failure.ts'
import { mapArguments } from '../../server/core/input/map-arguments.ts'
import { addSentField } from '../../server/core/input/sent-fields.ts'
import type { DraftInput } from '../browser/explorer/protocol.ts'
import { type FieldSchema, getChildSchema, getRootSchema, hasOnlyKinds, listKeys } from '../forms/field-schema.ts'
import type { FieldProps } from '../forms/field-types.ts'
import { createFormState } from '../forms/form-state.ts'
import { renderObjectFields } from '../forms/groups.ts'
import { addShownFields, findFields, readForm } from '../forms/read-form.ts'
import type { Child } from '../html/node.ts'
import { toNamedArguments, tryParseJson } from './request-plan.ts'

/**
 * The prefix of every field name. Without it, a field named `matches` or `getAttribute` would hide that method of the
 * `<form>` element.
 */
const prefix = ['0']

/** Deeper JSON is not indented, because the spaces would be many times longer than the values. */
const maxIndentedDepth = 8

/**
 * Maps placeholder files to the JSON values that replace them. `readForm` leaves files unchanged, so a placeholder file
 * can carry any JSON value through it.
 */
type JsonPlaceholders = Map<unknown, unknown>

/** Renders the fields for a function's arguments, filled with `example`. A record has no fixed keys, and gets none. */
export function renderArgumentFields(call: Call, endpoint: Endpoint, example: object): Child {
  const values = Object.fromEntries(prefix.map((name) => [name, example]))
  const options = { id: 'try', endpoint, boundCount: 0, call, values, labels: {}, submitted: undefined }
  const state = { ...createFormState(options), getFieldProps }
  return listKeys(state.root).length > 0 && renderObjectFields(state, { ...state.root, path: prefix })
}

function getFieldProps(schema: FieldSchema): Partial<FieldProps> {
  if (hasOnlyKinds(schema, 'unknown'))
    return { type: 'textarea', placeholder: 'JSON or text', controlClass: 'font-mono' }
  // A checkbox cannot distinguish false from an omitted value.
  return schema.isOptional && schema.members.length > 0 && isBoolean(schema.members) ? { type: 'select' } : {}
}

export function convertFormToJson({ fields: texts, files }: DraftInput, call: Call): string {
  const { endpoint } = call
  const overload = endpoint.overloads[0] as Overload
  const root = getRootSchema(endpoint, 0)
  const placeholders: JsonPlaceholders = new Map()

  const properties = prefix.map((name) => ({ name, shape: createUnion(root.members) }))
  const type = new DeclaredType([{ kind: 'object', properties }], endpoint.types)
  const all = createFields()
  const add = (name: string, value: FieldValue): void => addSentField(all, name, value, endpoint, type)
  for (const [name, text] of texts) add(name, text)
  // The files stay in the browser, so the JSON refers to each file by its index.
  for (const [index, [name]] of files.entries()) add(name, createPlaceholder({ _file: String(index) }, placeholders))
  addShownFields(all, endpoint, type)

  const issues: Issue[] = []
  const fields = readForm(normalizeFields(findFields(all, prefix) ?? createFields(), root, placeholders), root, call)
  // The placeholders are files, and must be kept even if the function takes no file.
  const sorted = mapArguments(
    { ...endpoint, takesFile: true },
    overload,
    { text: { fields, isForm: true, named: new Map(), segments: [] } },
    issues,
  )
  if (issues[0]) throw fail('INVALID_INPUT', { message: `${describeIssue(issues[0]).replace(/\.$/, '')}.` })

  const format = (indent: number): string =>
    JSON.stringify(
      toNamedArguments(overload, sorted),
      (_, value) => (placeholders.has(value) ? placeholders.get(value) : value),
      indent,
    )
  const compact = format(0)
  return nestsDeeperThan(compact, maxIndentedDepth) ? compact : format(2)
}

/** Drops each optional field that was left empty, and parses the text of each `unknown` field. */
function normalizeFields({ values, children }: Fields, schema: FieldSchema, placeholders: JsonPlaceholders): Fields {
  const entries = [...(children ?? [])].flatMap(([key, inner]): [string, Fields][] => {
    const child = getChildSchema(schema, key)
    if (!child) return [[key, inner]]
    return child.isOptional && isUntouched(inner) ? [] : [[key, normalizeFields(inner, child, placeholders)]]
  })
  return {
    values: hasOnlyKinds(schema, 'unknown') ? values.map((value) => readUnknown(value, placeholders)) : values,
    children: children && new Map(entries),
  }
}

function isUntouched({ values, children }: Fields): boolean {
  return values.every((value) => value === '') && [...(children?.values() ?? [])].every(isUntouched)
}

function readUnknown(text: FieldValue, placeholders: JsonPlaceholders): FieldValue {
  if (typeof text !== 'string' || text.trim() === '') return text

  const json = tryParseJson(text)
  if (json !== undefined) return createPlaceholder(json, placeholders)
  return /^\s*[[{"]/.test(text) ? new Invalid('is not valid JSON', 'syntax') : text
}

function createPlaceholder(json: unknown, placeholders: JsonPlaceholders): File {
  const placeholder = new File(['.'], 'stand-in')
  placeholders.set(placeholder, json)
  return placeholder
}
