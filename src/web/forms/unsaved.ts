import { digest } from '../../server/core/app/secrets.ts'
import { translate } from '../../server/core/call/i18n.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import type { PageRendering } from '../pages/page-rendering.ts'
import { writeUserKey } from '../pages/visitor-values.ts'
import type { FormState } from './form-state.ts'
import { formStyles } from './styles.ts'

interface UnsavedOptions {
  /** The `id` prop. A generated id cannot identify a form, because its number depends on the rest of the page. */
  ownId: string | undefined
  boundValues: unknown[]
}

/** Returns the attributes for the script of `warnUnsaved`: its question, and whom and what a draft belongs to. */
export function getUnsavedAttributes(state: FormState, { ownId, boundValues }: UnsavedOptions, writer: Writer): Props {
  const { id: recordId } = Object(state.values)
  const hasRecord = boundValues.length > 0 || recordId !== undefined
  writer.requireScript('unsaved')

  return {
    'data-unsaved': translate('Discard your unsaved changes?', state.call),
    'data-draft': digest(state.endpoint.name, ownId).slice(0, 16),
    'data-draft-record': hasRecord && digest(boundValues, String(recordId)).slice(0, 16),
    'data-draft-user': writeUserKey(writer.rendering as PageRendering),
  }
}

/** Renders the element in which the script says that it has restored a draft. */
export function renderDraftNote({ call }: FormState): Child {
  return make('p', {
    role: 'status',
    'hx-morph-skip': true,
    'data-restored': translate('Your unsaved changes were restored.', call),
    'data-file': translate('Choose the file again.', call),
    class: [formStyles.hint, 'col-span-full empty:sr-only'],
  })
}
