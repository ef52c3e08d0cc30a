import { type FormHost, setFormHost } from './form-host.ts'
import { clearFieldIssues, getProblem, setProblem, showProblem } from './form-problems.ts'
import { htmx } from './htmx.ts'
import { loadAssets, pageManifest } from './page-assets.ts'
import { parseMarkup } from './responses.ts'
import { withEditedRows } from './rows.ts'
import { showToast } from './toasts.ts'

export function provideFormHost(): void {
  const showError: FormHost['showError'] = (text) => showToast(text ?? (pageManifest.texts?.failed as string), true)
  setFormHost({ getProblem, setProblem, showProblem, clearFieldIssues, prepareRedraw, showError })
}

async function prepareRedraw(response: string): ReturnType<FormHost['prepareRedraw']> {
  const markup = parseMarkup(response)
  if (!markup) return undefined

  const text = await loadAssets(markup.html, markup.manifest)
  return (form) =>
    withEditedRows(form, () =>
      htmx.swap({ text, target: form, sourceElement: form, swap: 'innerMorph', isRedraw: true }),
    )
}
