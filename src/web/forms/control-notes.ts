// A browser submits only the text of a control, and text cannot express every value: an input drops line breaks, a
// local time can occur twice, and a disabled control sends nothing. A hidden note beside such a control tells the
// server what the text leaves out. A visitor can change a note like any other field, so its value is validated as usual.

import { isObject } from '../../contract/codec/checks.ts'
import type { DeclaredType } from '../../contract/codec/declared-type.ts'
import { splitName } from '../../contract/codec/field-names.ts'
import type { Fields } from '../../contract/codec/fields.ts'
import { nestsDeeperThan } from '../../contract/codec/json.ts'
import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { fail } from '../../server/core/call/failure.ts'
import { addSentField, getInputType } from '../../server/core/input/sent-fields.ts'
import { reservedFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'

/** What a note says about the value that a field was given. */
export interface ValueNote {
  /** The value as JSON, or an empty string if the value was absent. */
  json?: string | undefined
  /** The texts that the control submits while it is untouched. The notes of controls that share a name are joined. */
  texts?: string[] | undefined
  /** The texts that were added to the options, because the app's options lack them. */
  unlisted?: string[] | undefined
  /** The control was disabled. The note applies only if nothing else was sent for the field. */
  isDisabled?: boolean | undefined
  /** The form has no control for the field, so the value does not keep a cleared object in the input. */
  isUnshown?: boolean | undefined
  /** The browser sends the texts in the order of the options. */
  isUnordered?: boolean | undefined
  /** The list may have items that no enabled control shows. Those items stay when the visitor changes other items. */
  isPartial?: boolean | undefined
  /** The browser rounds the number of a slider to 15 digits. */
  isRounded?: boolean | undefined
  /** The optional object was given, although all its fields are blank. */
  isPresent?: boolean | undefined
}

/** What a note says about how to read a number. */
export interface NumberNote {
  /** The control sends JavaScript notation in every locale. */
  isPlain?: boolean | undefined
  min?: number | undefined
  max?: number | undefined
  step?: number | undefined
  /** The number from which steps are counted. */
  base?: number | undefined
}

export interface ControlNote extends ValueNote, NumberNote {
  /** The value of the form's default button, in base64url. */
  pressed?: string | undefined
}

const isText = (value: unknown): boolean => typeof value === 'string'
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText)
const isFlag = (value: unknown): boolean => typeof value === 'boolean'

const checks = new Map<string, (value: unknown) => boolean>([
  ...['json', 'pressed'].map((key) => [key, isText] as const),
  ...['texts', 'unlisted'].map((key) => [key, isTextList] as const),
  ...['min', 'max', 'step', 'base'].map((key) => [key, Number.isFinite] as const),
  ...['isDisabled', 'isUnshown', 'isUnordered', 'isPartial', 'isRounded', 'isPresent', 'isPlain'].map(
    (key) => [key, isFlag] as const,
  ),
])

/** A note belongs to its node, and not to its name, so that it follows a row that is renumbered. */
const notes = new WeakMap<Fields, ControlNote>()

/** The name comes first, because the browser script renames the fields of a row by their prefix. */
export function writeNote(name: string, note: ControlNote): string {
  return `${name}\t${JSON.stringify(note, (_, value) => (value === false ? undefined : value))}`
}

/** `control` is the props of the control, whose `form` attribute the note shares. */
export function renderNote(name: string, note: ControlNote, control: Props = {}): Child {
  return make('input', { type: 'hidden', name: reservedFields.note, value: writeNote(name, note), form: control.form })
}

export function getNote(fields: Fields | undefined): ControlNote | undefined {
  return fields && notes.get(fields)
}

/** Returns the value that a note holds. */
export function readNotedValue({ json }: ValueNote): unknown {
  return json ? parseJsonSafely(json) : undefined
}

/** Moves each submitted note to the field that it describes. */
export function attachNotes(root: Fields, endpoint: Endpoint, type: DeclaredType = getInputType(endpoint)): void {
  const sent = (root.children?.get(reservedFields.note)?.values ?? []).map((text) => parseNote(text, endpoint))
  root.children?.delete(reservedFields.note)

  const find = (name: string): Fields | undefined =>
    splitName(name, type).reduce<Fields | undefined>((fields, key) => fields?.children?.get(key), root)

  for (const [name, note] of sent.toSorted(
    ([, one], [, other]) => Number(!!one.isDisabled) - Number(!!other.isDisabled),
  )) {
    if (note.isDisabled && find(name)) continue

    const pressed = note.pressed === undefined ? undefined : Buffer.from(note.pressed, 'base64url').toString()
    addSentField(root, name, pressed, endpoint, type)
    const fields = find(name)
    if (fields) notes.set(fields, joinNotes(notes.get(fields), note))
  }
}

function joinNotes(earlier: ControlNote | undefined, note: ControlNote): ControlNote {
  if (!earlier?.texts) return { ...note, ...earlier }

  for (const text of note.texts ?? []) earlier.texts.push(text)
  return { ...note, ...earlier }
}

function parseNote(text: unknown, { settings }: Endpoint): [name: string, note: ControlNote] {
  try {
    const at = (text as string).lastIndexOf('\t')
    const note = parseJsonSafely((text as string).slice(at + 1))
    const isValid = at > 0 && isObject(note) && Object.entries(note).every(([key, value]) => checks.get(key)?.(value))

    if (isValid && !nestsDeeperThan((note as ControlNote).json ?? '', settings.limits.nesting)) {
      readNotedValue(note)
      return [(text as string).slice(0, at), note]
    }
  } catch {
    // A file and broken JSON get the same error as any other malformed note.
  }
  throw fail('INVALID_REQUEST', {
    message: `The form's hidden field ${reservedFields.note} is damaged. Reload the page.`,
  })
}
