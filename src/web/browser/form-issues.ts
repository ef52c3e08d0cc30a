// Decides where a form shows its validation issues. The browser and the server both render issues with this file.
import { type FieldIssue, formatIssueMessage } from './protocol.ts'

/** An issue with a fallback label, which is used when the form has no field with the issue's name. */
export interface LabelledIssue extends FieldIssue {
  label?: string
}

/** The translated entries of a form's `labels`. They name the fields that have no label of their own. */
export type FormLabels = [name: string, label: string][]

/** A form field that an issue can refer to. */
export interface IssueTarget {
  name: string
  /** Undefined for a plain HTML control, which has no label and no element for an error message. */
  label: string | undefined
}

/**
 * Finds the most specific field that contains `name`. For example, an issue with one of several checked boxes belongs
 * to their group.
 */
export function findIssueTarget<Target extends IssueTarget>(name: string, targets: Target[]): Target | undefined {
  const matching = targets.filter((target) => `${name}.`.startsWith(`${target.name}.`))
  return matching.sort((one, other) => other.name.length - one.name.length)[0]
}

/** Whether editing the field `name` may correct an issue. An issue that has no field concerns every field. */
export function concernsField(issue: FieldIssue, name: string, targets: IssueTarget[]): boolean {
  const target = findIssueTarget(issue.name, targets)
  return !target || findIssueTarget(name, [target]) !== undefined
}

/** Formats an issue for the error summary. Rows share labels, so the row number is added: `Price #2 is required`. */
export function formatSummaryLine(issue: LabelledIssue, target: IssueTarget | undefined, labels: FormLabels): string {
  const key = issue.name.replace(/\.\d+(?=\.|$)/g, '')
  const label = target?.label ?? labels.find(([name]) => name === key)?.[1] ?? issue.label ?? issue.name
  const rows = (target ?? issue).name.split('.').flatMap((key) => (/^\d+$/.test(key) ? [Number(key) + 1] : []))
  const isCounted = rows.length === 0 || /#\d+$/.test(label)
  return formatIssueMessage(isCounted ? label : `${label} #${rows.join('.')}`, issue.message, true)
}

/** Whether the summary would only repeat the messages that are shown beside the form's only field. */
export function isSummaryRedundant(issues: FieldIssue[], targets: IssueTarget[]): boolean {
  const isShownInline = ({ name }: FieldIssue): boolean => findIssueTarget(name, targets)?.label !== undefined
  return targets.length === 1 && issues.length > 0 && issues.every(isShownInline)
}
