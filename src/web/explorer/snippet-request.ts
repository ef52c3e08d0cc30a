// The parts of a planned request that the fetch and Python snippets write in the same way.
import type { RequestPlan } from '../browser/explorer/protocol.ts'
import { tryParseJson } from './request-plan.ts'

/** The CSRF cookie and header only have to match, so a caller that is not a browser can choose its own token. */
export function needsOwnToken({ needsToken, headers }: RequestPlan): boolean {
  return needsToken && !headers.some(([name]) => /^(authorization|cookie|x-csrf-token)$/i.test(name))
}

/** Returns the headers by name. The values of a repeated name are joined, as HTTP allows. */
export function collectHeaders(plan: RequestPlan): Record<string, string> {
  const headers = new Map<string, string>()
  for (const [name, value] of plan.headers)
    headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value)
  if (needsOwnToken(plan)) headers.set('Cookie', 'csrf_token=script').set('X-CSRF-Token', 'script')
  return Object.fromEntries(headers)
}

/**
 * Returns the body as a value, if a snippet that serializes that value sends the same text. Any other body stays text,
 * so that a long number or a mistake is sent as it was typed.
 */
export function readExactJson(body: string): object | undefined {
  const value = tryParseJson(body)
  const hasLoneSurrogate = /\\ud[89a-f]/i.test(body)
  return typeof value === 'object' && value && JSON.stringify(value) === body && !hasLoneSurrogate ? value : undefined
}

/** Matches the characters that a terminal or an editor would act on or hide, and that a snippet therefore escapes. */
export const invisibleCharacters: RegExp = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu
