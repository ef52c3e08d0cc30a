// A required boolean that a form does not send is read as an unchecked checkbox. A boolean that is true in `values`, and
// has no control, therefore needs a note. No other value without a control is written into the page.

import { splitName } from '../../contract/codec/field-names.ts'
import { readScalar } from '../../contract/codec/text-scalars.ts'
import { defaultsToFalse } from '../../contract/codec/text-shapes.ts'
import { getInputType } from '../../server/core/input/sent-fields.ts'
import { reservedFields } from '../browser/protocol.ts'
import { escapeHtml } from '../html/escape.ts'
import { type Child, Dynamic, raw } from '../html/node.ts'
import { writeTree } from '../html/writer.ts'
import { getNote, renderNote } from './control-notes.ts'
import { type FieldSchema, getChildSchema, isIndex, toFieldName } from './field-schema.ts'
import { type FormState, getInitialValue } from './form-state.ts'
import { findFields } from './read-form.ts'

interface GivenBoolean {
  schema: FieldSchema
  value: boolean
}

const controlPattern = /<(?:input|select|textarea|button)\b[^>]*?\sname=(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi
const rowPattern = /<div data-row="([^"]*)"[^>]*>/g

/** Adds the notes to a form's fields. Their HTML is searched, because async components and raw HTML have controls too. */
export function keepUnshownBooleans(fields: Child, state: FormState): Child {
  const booleans = listBooleans(state, state.root, [])
  if (booleans.length === 0) return fields

  return new Dynamic(({ rendering, scope }) => {
    const write = (notes: Child): string => writeTree(notes, rendering) as string
    const finish = (html: string): Child => raw(insertNotes(html, findUnshown(booleans, html, state), write))
    const html = writeTree(fields, rendering, scope)
    return typeof html === 'string' ? finish(html) : (html.then(finish) as Child)
  })
}

/** `ancestors` holds the values around this one, because `values` may refer to itself. */
function listBooleans(state: FormState, schema: FieldSchema, ancestors: unknown[]): GivenBoolean[] {
  if (schema.members.length > 0 && defaultsToFalse(schema.members)) {
    const value = schema.isOptional || schema.isNullable ? undefined : chooseValue(state, schema)
    return value === undefined ? [] : [{ schema, value }]
  }

  const initial = getInitialValue(state, schema)
  const hasKeys = typeof initial === 'object' && initial && !ArrayBuffer.isView(initial) && !ancestors.includes(initial)
  const sent = findFields(state.submittedFields, schema.path)?.children?.keys() ?? []
  return [...new Set([...(hasKeys ? Object.keys(initial) : []), ...sent])].flatMap((key) => {
    const child = getChildSchema(schema, key)
    return child ? listBooleans(state, child, [...ancestors, initial]) : []
  })
}

/** Returns undefined if no note is needed. A box that the visitor unchecked stays false after a redraw removes it. */
function chooseValue(state: FormState, schema: FieldSchema): boolean | undefined {
  const sent = findFields(state.submittedFields, schema.path)
  const note = getNote(sent)
  if (note?.isUnshown) return note.json === 'true'
  // A submitted row may have moved, so `values` says nothing about a field that it did not send.
  if (state.submittedFields && !sent && schema.path.some(isIndex)) return undefined

  const wasTrue = note?.json === undefined ? getInitialValue(state, schema) === true : note.json === 'true'
  if (!wasTrue) return undefined
  if (!sent || note?.isDisabled) return true
  return sent.values.some((text) => typeof text === 'string' && readScalar(text, schema.members) === true)
}

function findUnshown(booleans: GivenBoolean[], html: string, { endpoint }: FormState): GivenBoolean[] {
  const names = new Set([...html.matchAll(controlPattern)].map(([, double, single, bare]) => double ?? single ?? bare))
  const paths = [...names].map((name) => splitName(name as string, getInputType(endpoint)))
  const controls = new Set(paths.map(toFieldName))
  const groups = new Set(paths.flatMap((path) => path.map((_, length) => toFieldName(path.slice(0, length)))))

  function isUnshown({ path, parent, isOptional, isNullable }: FieldSchema): boolean {
    if (!parent) return true
    const name = escapeHtml(toFieldName(path))
    // A note must not create a row or an optional object that the form leaves out altogether.
    const mayBeAbsent = isOptional || isNullable || isIndex(path.at(-1) as string)
    return !controls.has(name) && (!mayBeAbsent || groups.has(name)) && isUnshown(parent)
  }
  return booleans.filter(({ schema }) => isUnshown(schema))
}

/** A note goes into its row, so that it is renumbered and removed with that row. */
function insertNotes(html: string, booleans: GivenBoolean[], write: (notes: Child) => string): string {
  const rows = new Map([...html.matchAll(rowPattern)].map(([, name]) => [name, [] as Child[]]))
  const others: Child[] = []

  for (const { schema, value } of booleans) {
    const { path } = schema
    const row = path.map((_, length) => rows.get(escapeHtml(toFieldName(path.slice(0, length))))).findLast(Boolean)
    const notes = row ?? others
    notes.push(renderNote(toFieldName(path), { json: String(value), isUnshown: true, isDisabled: true }))
  }
  return html.replace(rowPattern, (tag, name) => tag + write(rows.get(name))) + write(others)
}

/** Looks for the end of a note's `isUnshown`. A search stops at each copy of its first letter, so that is a rare one. */
export function mayHaveUnshownBooleans(html: string): boolean {
  return html.includes('Unshown')
}

/**
 * Returns hidden fields that announce the checkboxes which join a form from outside, by their `form` attribute. A form
 * cannot see such a checkbox while it renders. Without JavaScript, its note would then override an unchecked box.
 */
export function writeOutsideCheckboxFields(pageHtml: string): string {
  const fields = [...pageHtml.matchAll(/<input\b[^>]*\stype="checkbox"[^>]*>/gi)].map(([tag]) => {
    const [form, name] = [/\sform="([^"]*)"/i, /\sname="([^"]*)"/i].map((pattern) => pattern.exec(tag)?.[1])
    const hasNote = pageHtml.includes(`value="${name}\t`)
    if (!form || !hasNote || /\sdisabled[\s=>]/i.test(tag)) return ''
    return `<input type="hidden" name="${reservedFields.shown}" value="${name}" form="${form}">`
  })
  return fields.join('')
}
