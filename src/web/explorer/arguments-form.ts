// A function's arguments as fields, and back. Unlike a page's form, it must be able to leave out whatever is optional.

import { DeclaredType } from '../../contract/codec/declared-type.ts'
import { createFields, type Fields, type FieldValue } from '../../contract/codec/fields.ts'
import { describeIssue, Invalid, type Issue } from '../../contract/codec/invalid.ts'
import { isBoolean } from '../../contract/codec/text.ts'
import { unionOf } from '../../contract/inspect.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { fail } from '../../server/core/call/failure.ts'
import { addSentField } from '../../server/core/input/sent-fields.ts'
import { sortInput } from '../../server/core/input/sort-input.ts'
import type { DraftInput } from '../browser/explorer/protocol.ts'
import type { FieldProps } from '../forms/field-types.ts'
import { createFormState } from '../forms/form-state.ts'
import { drawInside } from '../forms/groups.ts'
import { fieldsAt, markShown, readForm } from '../forms/reading.ts'
import { childOf, isAll, keysOf, rootOf, type Slot } from '../forms/slots.ts'
import type { Child } from '../html/node.ts'
import { byName, parseOrNothing } from './request-plan.ts'

/** Every name starts with this. A field named `matches` or `getAttribute` would hide that method of its form. */
const prefix = ['0']

/** What passes through the reader of forms untouched, as a file does, and the JSON that then takes its place. */
type StandIns = Map<unknown, unknown>

/** It gives nothing for a record, which has no names to draw fields for. */
export function drawArguments(call: Call, endpoint: Endpoint): Child {
  const start = { id: 'try', endpoint, boundCount: 0, call, values: undefined, labels: {}, sent: undefined }
  const state = { ...createFormState(start), propsFor }
  return keysOf(state.root).length > 0 && drawInside(state, { ...state.root, path: prefix })
}

function propsFor(slot: Slot): Partial<FieldProps> {
  if (isAll(slot, 'unknown')) return { type: 'textarea', placeholder: 'JSON or text', controlClass: 'font-mono' }
  // A box cannot tell false from left out.
  return slot.isOptional && slot.members.length > 0 && isBoolean(slot.members) ? { type: 'select' } : {}
}

export function jsonOfForm({ fields: texts, files }: DraftInput, call: Call): string {
  const { endpoint } = call
  const overload = endpoint.overloads[0] as Overload
  const root = rootOf(endpoint, 0)
  const standIns: StandIns = new Map()

  const properties = prefix.map((name) => ({ name, shape: unionOf(root.members) }))
  const type = new DeclaredType([{ kind: 'object', properties }], endpoint.types)
  const all = createFields()
  const add = (name: string, value: FieldValue): void => addSentField(all, name, value, endpoint, type)
  for (const [name, text] of texts) add(name, text)
  // The files stay in the browser.
  for (const [index, [name]] of files.entries()) add(name, standInFor({ _file: String(index) }, standIns))
  markShown(all, endpoint, type)

  const issues: Issue[] = []
  const fields = readForm(asMeant(fieldsAt(all, prefix) ?? createFields(), root, standIns), root, call)
  const sorted = sortInput(
    endpoint,
    overload,
    { text: { fields, isForm: true, named: new Map(), segments: [] } },
    issues,
  )
  if (issues[0]) throw fail('INVALID_INPUT', { message: `${describeIssue(issues[0]).replace(/\.$/, '')}.` })

  return JSON.stringify(byName(overload, sorted), (_, value) => (standIns.has(value) ? standIns.get(value) : value), 2)
}

/** Drops each optional field that was left alone, and reads what was typed for an `unknown`. */
function asMeant({ values, children }: Fields, slot: Slot, standIns: StandIns): Fields {
  const kept = [...(children ?? [])].flatMap(([key, inner]): [string, Fields][] => {
    const child = childOf(slot, key)
    if (!child) return [[key, inner]]
    return child.isOptional && isLeftAlone(inner) ? [] : [[key, asMeant(inner, child, standIns)]]
  })
  return {
    values: isAll(slot, 'unknown') ? values.map((value) => readUnknown(value, standIns)) : values,
    children: children && new Map(kept),
  }
}

function isLeftAlone({ values, children }: Fields): boolean {
  return values.every((value) => value === '') && [...(children?.values() ?? [])].every(isLeftAlone)
}

function readUnknown(text: FieldValue, standIns: StandIns): FieldValue {
  if (typeof text !== 'string' || text.trim() === '') return text

  const json = parseOrNothing(text)
  if (json !== undefined) return standInFor(json, standIns)
  return /^\s*[[{"]/.test(text) ? new Invalid('is not valid JSON') : text
}

function standInFor(json: unknown, standIns: StandIns): File {
  const standIn = new File(['.'], 'stand-in')
  standIns.set(standIn, json)
  return standIn
}
