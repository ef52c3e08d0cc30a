import type { Node } from 'typescript/ast'
import { formatLocation } from './source-locations.ts'

/** Collects errors and warnings, so that one start shows all of them. */
export interface DeriveReport {
  /** Adds an error, which stops the start. */
  error(location: Node, message: string, fix: string): void
  warn(location: Node, message: string): void
  /**
   * Adds a warning that may apply to many functions. The functions' names are listed after the message, on one line.
   */
  warnGrouped(message: string, name: string): void
  errors: string[]
  warnings: string[]
  /** Returns the plain and the grouped warnings, without duplicates. */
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
