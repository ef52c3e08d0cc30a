// Where a form shows its issues. The script and the server both draw them, and both import this file.
import { type FieldIssue, sentenceOf } from './protocol.ts'

/** The label is for when the form has no field of that name. */
export interface LabelledIssue extends FieldIssue {
  label?: string
}

/** A field that an issue can be about. */
export interface IssuePlace {
  name: string
  /** A control that was written by hand has none, and no room for a message either. */
  label: string | undefined
}

/** The nearest field that holds a name: a fault in one of several ticked boxes belongs to their group. */
export function placeOf<Target extends IssuePlace>(name: string, targets: Target[]): Target | undefined {
  const matching = targets.filter((target) => `${name}.`.startsWith(`${target.name}.`))
  return matching.sort((one, other) => other.name.length - one.name.length)[0]
}

/** Rows share their labels, so the summary counts them: `Price #2 is required`. */
export function summaryLineOf(issue: LabelledIssue, target: IssuePlace | undefined): string {
  const label = target?.label ?? issue.label ?? issue.name
  const rows = (target ?? issue).name.split('.').flatMap((key) => (/^\d+$/.test(key) ? [Number(key) + 1] : []))
  const isCounted = rows.length === 0 || /#\d+$/.test(label)
  return sentenceOf(isCounted ? label : `${label} #${rows.join('.')}`, issue.message, true)
}

/** Whether a summary would only repeat what stands beside the form's one field. */
export function isRepetition(issues: FieldIssue[], targets: IssuePlace[]): boolean {
  const isShownInline = ({ name }: FieldIssue): boolean => placeOf(name, targets)?.label !== undefined
  return targets.length === 1 && issues.length > 0 && issues.every(isShownInline)
}
