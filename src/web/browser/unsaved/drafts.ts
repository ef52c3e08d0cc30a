// Keeps what a form holds in the tab's `sessionStorage` while its user signs in again, and puts it back afterwards.
import { addMissingOptions, type Control, isSecret, isSecretName } from '../control-values.ts'
import { findRows, getListName, groupControls, listRows, readValues, setRows } from './contents.ts'
import { findMarkers } from './derived-markers.ts'
import { isInList, type TrackedForm } from './tracked-form.ts'

interface Draft {
  user: string
  page: string
  key: string
  /** What the form started with. It identifies the record if nothing else does. */
  start: string
  isAmbiguous: boolean
  /** For each row of each changed list, its position when the form was rendered, or -1 for an added row. */
  rows: [list: string, origins: number[]][]
  fields: DraftField[]
  hadFiles: boolean
}

interface DraftField {
  name: string
  texts: string[]
  /** The labels of chosen options. The new page may lack those options, as in a combobox or a dependent select. */
  labels: (string | undefined)[]
  /** The marker of a derived field, if the draft was taken while a redraw was due. */
  marker?: string | undefined
}

/** The key ends in the version of the format. A draft of another version is ignored. */
const storageKey = 'kingpost-drafts-1'

/** The fields of a restored draft that its form has not shown yet, such as those of a later step. */
const waitingFields = new WeakMap<TrackedForm, DraftField[]>()

/** Stores a draft of a form. Returns false if that is not possible. */
export function saveDraft(tracked: TrackedForm, all: TrackedForm[]): boolean {
  const { form, user, key } = tracked
  if (!user) return false

  const changes = tracked.listChanges()
  // Rows are stored whole, because their fields are known only by position.
  const lists = [...findRows(form)].filter(([list]) => changes.some((name) => isInList(name, list)))
  const changed = [...groupControls(form)].filter(
    ([name]) => changes.includes(name) || lists.some(([list]) => isInList(name, list)),
  )
  const values = readValues(form)
  const markers = findMarkers(form)
  const isFile = ([control]: Control[]): boolean => control?.type === 'file'

  const draft: Draft = {
    ...{ user, key, page: getPage(), start: writeStart(tracked), isAmbiguous: isAmbiguous(tracked, all) },
    rows: lists.map(([list, rows]) => [
      getListName(list),
      rows.map((row) => tracked.savedRows.get(list)?.indexOf(row) ?? -1),
    ]),
    fields: changed
      .filter(([name, controls]) => !isFile(controls) && !isSecretField(name, controls, tracked))
      .map(([name, controls]) => ({
        name,
        texts: values.get(name) ?? [],
        labels: controls.flatMap(readLabels),
        marker: tracked.mayBeOutdated(controls) ? markers.get(name)?.value : undefined,
      })),
    hadFiles: changed.some(([name, controls]) => isFile(controls) && values.get(name)?.length),
  }
  draft.fields.push(...(waitingFields.get(tracked) ?? []))
  return writeDrafts([...readDrafts(user).filter((each) => !belongsTo(each, tracked, all)), draft])
}

/** Restores the draft of a form that has just appeared, if there is one. */
export function restoreDraft(tracked: TrackedForm, all: TrackedForm[]): void {
  const { form, user } = tracked
  if (!user) return

  const drafts = readDrafts(user)
  const draft = drafts.find((each) => belongsTo(each, tracked, all))
  // This also deletes the drafts of the tab's previous user.
  writeDrafts(drafts.filter((each) => each !== draft))
  if (!draft) return

  for (const [name, origins] of draft.rows) {
    const list = [...findRows(form).keys()].find((each) => getListName(each) === name)
    const rendered = list ? listRows(list) : []
    if (list)
      setRows(
        list,
        origins.map((index) => rendered[index]),
        true,
      )
  }
  waitingFields.set(tracked, draft.fields)
  restoreWaitingFields(tracked)

  const dialog = form.closest('dialog')
  if (dialog && !dialog.open) dialog.showModal()
  const note = form.querySelector<HTMLElement>('[data-restored]')
  note?.replaceChildren([note.dataset.restored, draft.hadFiles ? note.dataset.file : ''].join(' ').trim())
}

export function restoreWaitingFields(tracked: TrackedForm): void {
  const fields = waitingFields.get(tracked) ?? []
  if (fields.length === 0) return

  const groups = groupControls(tracked.form)
  const ready = fields.filter(({ name }) => groups.has(name))
  waitingFields.set(
    tracked,
    fields.filter(({ name }) => !groups.has(name)),
  )

  for (const field of ready) for (const control of groups.get(field.name) ?? []) writeLabels(control, field)
  for (const { name, marker } of ready) if (marker) tracked.restoreMarker(name, marker)
  if (ready.length === 0) return

  tracked.write(new Map(ready.map(({ name, texts }) => [name, texts])))
  // Alpine shows the fields that depend on these values a moment later.
  setTimeout(restoreWaitingFields, 0, tracked)
}

/** Forgets a restored draft, because its form has been saved or discarded. */
export function forgetDraft(tracked: TrackedForm): void {
  waitingFields.delete(tracked)
  tracked.form.querySelector('[data-restored]')?.replaceChildren()
}

function belongsTo(draft: Draft, tracked: TrackedForm, all: TrackedForm[]): boolean {
  if (draft.page !== getPage() || draft.key !== tracked.key) return false
  return !(draft.isAmbiguous || isAmbiguous(tracked, all)) || draft.start === writeStart(tracked)
}

/** Whether a form for another record could have the same key on the same page. */
function isAmbiguous(tracked: TrackedForm, all: TrackedForm[]): boolean {
  return (
    (tracked.isAdded && !tracked.hasRecordId) || all.some((other) => other !== tracked && other.key === tracked.key)
  )
}

function writeStart(tracked: TrackedForm): string {
  const groups = groupControls(tracked.form)
  const entries = [...tracked.savedValues].filter(
    ([name, texts]) => texts.some(Boolean) && !isSecretField(name, groups.get(name) ?? [], tracked),
  )
  return JSON.stringify(entries.sort())
}

function isSecretField(name: string, controls: Control[], { passwords }: TrackedForm): boolean {
  return passwords.has(name) || isSecretName(name) || controls.some(isSecret)
}

function readLabels(control: Control): (string | undefined)[] {
  return control instanceof HTMLSelectElement
    ? [...control.selectedOptions].map(({ text }) => text)
    : [control.dataset.label]
}

function writeLabels(control: Control, { texts, labels }: DraftField): void {
  if (control instanceof HTMLSelectElement) addMissingOptions(control, texts, labels)
  else if (labels[0]) control.dataset.label = labels[0]
}

function getPage(): string {
  return location.pathname + location.search
}

function readDrafts(user: string): Draft[] {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey) ?? '[]').filter((draft: Draft) => draft.user === user)
  } catch {
    return []
  }
}

/** Returns false if the storage is full, or the visitor has turned it off. */
function writeDrafts(drafts: Draft[]): boolean {
  try {
    if (drafts.length > 0) sessionStorage.setItem(storageKey, JSON.stringify(drafts))
    else sessionStorage.removeItem(storageKey)
    return true
  } catch {
    return false
  }
}
