import type { IssueTarget } from './form-issues.ts'

interface DomIssueTarget extends IssueTarget {
  control: HTMLElement
  errorElement?: HTMLElement
}

/** Lists the fields of a form at which an issue can be shown. */
export function listIssueTargets(form: Element): DomIssueTarget[] {
  const fields = [...form.querySelectorAll<HTMLElement>('[data-error]')].flatMap((errorElement): DomIssueTarget[] => {
    const control = form.querySelector<HTMLElement>(`[aria-describedby~="${CSS.escape(errorElement.id)}"]`)
    return control
      ? [{ name: errorElement.dataset.error as string, label: errorElement.dataset.label, control, errorElement }]
      : []
  })
  const plainControls = [...form.querySelectorAll<HTMLInputElement>(':is(input, select, textarea)[name]')]
    .filter(({ type, name }) => type !== 'hidden' && !fields.some((field) => field.name === name))
    .map((control) => ({ name: control.name, label: undefined, control }))
  return [...fields, ...plainControls]
}
