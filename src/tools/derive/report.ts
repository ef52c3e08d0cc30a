import type { Node } from 'typescript/ast'
import { placeOf } from './places.ts'

/** Collects all that is wrong, so that one start shows every problem. */
export interface Report {
  /** Something that stops the start. */
  problem(where: Node, what: string, fix: string): void
  warn(where: Node, what: string): void
  /** A warning that may hold for many functions, which are listed after it on one line. */
  note(what: string, name: string): void
  problems: string[]
  warnings: string[]
  /** The warnings and the notes, each once. */
  allWarnings(): string[]
}

const maxNamesShown = 5

export function createReport(): Report {
  const problems: string[] = []
  const warnings: string[] = []
  const notes = new Map<string, string[]>()

  return {
    problems,
    warnings,
    problem: (where, what, fix) => problems.push(`${placeOf(where)}: ${what}\n  Fix: ${fix}`),
    warn: (where, what) => warnings.push(`${placeOf(where)}: ${what}`),
    note: (what, name) => notes.get(what)?.push(name) ?? notes.set(what, [name]),
    allWarnings: () => [...new Set(warnings), ...[...notes].map(([what, names]) => `${what} ${listOf(names)}.`)],
  }
}

function listOf(names: string[]): string {
  const hidden = names.length - maxNamesShown
  return names.slice(0, maxNamesShown).join(', ') + (hidden > 0 ? ` and ${hidden} more` : '')
}
