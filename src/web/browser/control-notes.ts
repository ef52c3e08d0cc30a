// Keeps the hidden notes of a form true when a script changes its controls. forms/control-notes.ts describes the notes.
import { reservedFields } from './protocol.ts'

type Note = { texts?: string[] }

/** Records the text that an untouched input now shows. */
export function updateNotedText(input: HTMLInputElement, text: string): void {
  for (const element of listNotes(input.parentElement, input.name)) {
    const note = parseNote(element)
    if (note.texts?.length === 1) element.value = `${input.name}\t${JSON.stringify({ ...note, texts: [text] })}`
  }
}

/** A script may have enabled or disabled a checkbox. Its missing value must not be mistaken for the other state. */
export function addToggledControls({ target, formData }: FormDataEvent): void {
  const form = target as HTMLFormElement
  const notes = listNotes(form).filter(({ value }) => value.endsWith('"isDisabled":true}'))
  const wereDisabled = new Set(notes.map(({ value }) => value.split('\t')[0]))

  for (const box of form.elements as unknown as HTMLInputElement[]) {
    if (!box.matches('[type=checkbox][name], select[multiple][name]')) continue
    if (wereDisabled.has(box.name.replace(/\[\]$/, ''))) {
      if (box.matches(':enabled')) formData.append(reservedFields.shown, box.name)
    } else if (
      box.matches(':disabled:checked:is([value=true], :not([value])):not([data-case][hidden] *)') &&
      box.closest('[data-filled]')
    )
      formData.append(box.name, box.value)
  }
}

function listNotes(root: Element | null, name?: string): HTMLInputElement[] {
  const all = [...(root?.querySelectorAll<HTMLInputElement>(`[type=hidden][name=${reservedFields.note}]`) ?? [])]
  return name === undefined ? all : all.filter(({ value }) => value.startsWith(`${name}\t`))
}

function parseNote({ value }: HTMLInputElement): Note {
  return JSON.parse(value.slice(value.lastIndexOf('\t') + 1))
}
