import type { Node } from 'typescript/ast'
import { formatLocation } from './places.ts'

/** Collects all that is wrong, so that one start shows every problem. */
export interface DeriveReport {
  /** Something that stops the start. */
  error(location: Node, message: string, fix: string): void
  warn(location: Node, message: string): void
  /** A warning that may hold for many functions, which are listed after it on one line. */
  warnGrouped(message: string, name: string): void
  errors: string[]
  warnings: string[]
  /** The warnings and the notes, each once. */
  listWarnings(): string[]
}

const maxNamesShown = 5

export function createReport(): DeriveReport {
  const errors: string[] = []
  const warnings: string[] = []
  const groupedWarnings = new Map<string, string[]>()

  return {
    errors,
    warnings,
    error: (location, message, fix) => errors.push(`${formatLocation(location)}: ${message}\n  Fix: ${fix}`),
    warn: (location, message) => warnings.push(`${formatLocation(location)}: ${message}`),
    warnGrouped: (message, name) => groupedWarnings.get(message)?.push(name) ?? groupedWarnings.set(message, [name]),
    listWarnings: () => [
      ...new Set(warnings),
      ...[...groupedWarnings].map(([message, names]) => `${message} ${formatNames(names)}.`),
    ],
  }
}

function formatNames(names: string[]): string {
  const hidden = names.length - maxNamesShown
  return names.slice(0, maxNamesShown).join(', ') + (hidden > 0 ? ` and ${hidden} more` : '')
}
