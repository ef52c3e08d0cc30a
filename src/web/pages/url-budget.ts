import { fail } from '../../server/core/call/failure.ts'

/** A URL of this length adds about as much as a form's own markup, so its copies are not counted. */
const maxFreeLength = 2048
const maxTotalLength = 2 ** 20

/**
 * Limits how often one response repeats its request's URL, as each form and each link of a table does. Otherwise a long
 * URL would turn a page with many forms into a huge response.
 */
export class UrlBudget {
  #spent = 0

  /** Counts one copy of the URL, and returns it. Throws if the copies are too long together. */
  spend(url: string): string {
    if (url.length > maxFreeLength) this.#spent += url.length
    if (this.#spent <= maxTotalLength) return url

    const message = `The address is too long for this page. Use at most ${maxFreeLength} characters.`
    throw fail('TOO_LARGE', { status: 414, message })
  }
}
