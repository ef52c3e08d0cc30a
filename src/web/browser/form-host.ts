// Each script is bundled on its own, so the scripts for live validation, redraws and steps cannot import the main
// script's state. The main script shares these functions with them.
import type { ActionProblem } from './protocol.ts'

export interface FormHost {
  getProblem(form: Element): ActionProblem | undefined
  /** Changes the errors of a form, and leaves the focus where it is. */
  setProblem(form: Element, problem: ActionProblem | undefined): void
  /** Shows the errors of a form, and moves the focus to them. */
  showProblem(form: Element, problem: ActionProblem): boolean
  /** Removes the errors of the field that has this name. */
  clearFieldIssues(form: Element, name: string): void
  /** Loads what a response needs. Returns a function that morphs the response into a form, or undefined if it cannot. */
  prepareRedraw(text: string): Promise<((form: HTMLFormElement) => Promise<void>) | undefined>
  /** Shows an error as a toast. Default: that something went wrong. */
  showError(text: string | undefined): void
}

const hostKey = Symbol.for('kingpost.forms')

export function setFormHost(host: FormHost): void {
  Object.assign(window, { [hostKey]: host })
}

export function getFormHost(): FormHost {
  return (window as unknown as Record<symbol, FormHost>)[hostKey] as FormHost
}
