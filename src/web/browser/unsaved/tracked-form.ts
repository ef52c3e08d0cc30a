import { formEvents } from '../form-events.ts'
import {
  findRows,
  getListName,
  groupControls,
  listDifferences,
  readDefaults,
  readValues,
  setRows,
  type Values,
  writeValues,
} from './contents.ts'
import { findMarkers } from './derived-markers.ts'

/** What a form with `warnUnsaved` held when it had nothing to lose, and how it differs from that now. */
export class TrackedForm {
  form: HTMLFormElement
  /** The user for whom the form was first rendered. A later render may happen after the session has ended. */
  readonly user: string
  /** Whether an action added the form, in which case the page's URL does not tell which record the form edits. */
  readonly isAdded: boolean
  /** The fields that have been password inputs. A button that reveals a password changes the input's type. */
  readonly passwords = new Set<string>()
  /** Identifies the form's function and its record. */
  readonly key: string
  savedValues: Values
  savedRows: Map<HTMLElement, HTMLElement[]>
  /** The fields that the visitor cannot edit and that may identify the record, such as a hidden `id`. */
  readonly #keyNames: string[]
  /** The changed fields, while the server updates the form. What the server changes is not the visitor's work. */
  #held: string[] | undefined
  #sent: Values | undefined
  /** What `write` has put into the form. The redraw that follows may derive other values from it. */
  #written: Values = new Map()
  /** The written fields that the next redraw may replace, because their values were derived from outdated ones. */
  readonly #outdatedNames = new Set<string>()
  /** The controls whose edits no redraw has answered yet. The form itself stands for a change of its rows. */
  readonly #undrawn = new Set<Element>()
  /** The controls that were edited while a redraw for another control was due. What they hold is the visitor's choice. */
  readonly #overwritten = new Set<Element>()

  constructor(form: HTMLFormElement, isAdded: boolean) {
    const fixed = [...groupControls(form)].flatMap(([name, controls]) =>
      controls.every((each) => each.matches(':is([type=hidden], [readonly]):not([data-row] *)')) ? [name] : [],
    )
    this.form = form
    this.user = form.dataset.draftUser ?? ''
    this.isAdded = isAdded
    this.savedValues = readDefaults(form)
    this.savedRows = findRows(form)
    this.#keyNames = fixed.some(isIdName) ? fixed.filter(isIdName) : fixed
    this.key = this.#createKey(form, this.savedValues)
  }

  get hasRecordId(): boolean {
    return this.form.hasAttribute('data-draft-record') || this.#keyNames.some(isIdName)
  }

  listChanges(): string[] {
    return this.#held ?? listDifferences(this.savedValues, readValues(this.form))
  }

  /** Whether a newly rendered form still edits the same record. */
  matches(form: HTMLFormElement): boolean {
    // A hidden field that a widget changed for the visitor does not make the form another record's.
    const values = readValues(form)
    for (const name of this.listChanges()) values.set(name, this.savedValues.get(name) ?? [])
    return this.#createKey(form, values) === this.key
  }

  notePasswords(): void {
    for (const [name, controls] of groupControls(this.form))
      if (controls.some(({ type }) => type === 'password')) this.passwords.add(name)
  }

  markSent(): void {
    this.#sent = readValues(this.form)
  }

  /** Takes what was sent as saved. Text that was typed since then is still unsaved. */
  markSaved(): void {
    this.savedValues = this.#sent ?? readValues(this.form)
    this.savedRows = findRows(this.form)
    this.#held = listDifferences(this.savedValues, readValues(this.form))
  }

  beginUpdate(): void {
    this.#held = this.listChanges()
  }

  /** Ends a redraw. What a redraw changes follows from the visitor's changes, so it is unsaved if they are. */
  endRedraw(): void {
    const written = this.#written
    this.#written = new Map()
    for (const [name, marker] of findMarkers(this.form))
      if (this.#outdatedNames.has(name) && marker.hasAttribute('data-changed')) written.delete(name)
    for (const each of [this.#outdatedNames, this.#undrawn, this.#overwritten]) each.clear()

    if (written.size > 0) writeValues(this.form, written)
    if (this.#held?.length) this.#held = undefined
  }

  write(values: Values): void {
    this.#written = new Map([...this.#written, ...values])
    writeValues(this.form, values)
  }

  noteEdit(target: Element): void {
    if ([...this.#undrawn].some((each) => each !== target && each !== this.form)) this.#overwritten.add(target)
    if (target === this.form || target.closest('[data-redraws]')) this.#undrawn.add(target)
  }

  /** Whether a derived field may be out of date, as it is after a redraw has failed. */
  mayBeOutdated(controls: Element[]): boolean {
    return this.#undrawn.size > 0 && !controls.some((control) => this.#overwritten.has(control))
  }

  /** Puts back the marker that a derived field had, so that the next redraw can tell whether its value has changed. */
  restoreMarker(name: string, text: string): void {
    const marker = findMarkers(this.form).get(name)
    if (marker) marker.value = text
    this.#outdatedNames.add(name)
  }

  /** From now on, a redraw follows from what the visitor did, and its values stay. */
  markEdited(): void {
    this.#written.clear()
  }

  /** Takes everything that the update changed as saved, except in the fields that the visitor had changed. */
  endUpdate(): void {
    const held = this.#held
    if (!held) return

    const values = readValues(this.form)
    const editedLists = [...findRows(this.form).keys()].filter((list) => held.some((name) => isInList(name, list)))
    const keepsOldValue = (name: string): boolean =>
      held.includes(name) || editedLists.some((list) => isInList(name, list))
    for (const name of [...values.keys(), ...this.savedValues.keys()].filter(keepsOldValue))
      values.set(name, this.savedValues.get(name) ?? [])

    const rows = findRows(this.form)
    for (const list of editedLists) rows.set(list, this.savedRows.get(list) ?? (rows.get(list) as HTMLElement[]))
    this.savedValues = values
    this.savedRows = rows
    this.#held = undefined
  }

  /** Puts the saved rows and values back. */
  discard(): void {
    this.#held = undefined
    for (const [list, rows] of this.savedRows) if (list.isConnected) setRows(list, rows, false)
    const blanks = [...readValues(this.form).keys()].map((name): [string, string[]] => [name, []])
    this.write(new Map([...blanks, ...this.savedValues]))
    this.savedValues = readValues(this.form)
    this.form.dispatchEvent(new Event(formEvents.discarded, { bubbles: true }))
  }

  #createKey({ dataset }: HTMLFormElement, values: Values): string {
    return JSON.stringify([dataset.draft, dataset.draftRecord, this.#keyNames.map((name) => [name, values.get(name)])])
  }
}

export function isInList(name: string, list: Element): boolean {
  return name.startsWith(`${getListName(list)}.`)
}

function isIdName(name: string): boolean {
  return /(^|[._-])(uu)?id$|I[dD]$/.test(name)
}
