import type { FoundFunction } from './find-functions.ts'
import type { DeriveReport } from './report.ts'
import { formatLocation } from './source-locations.ts'

const reservedNames: [pattern: RegExp, reason: string][] = [
  [/^rpc\./, 'JSON-RPC reserves names that start with "rpc."'],
  [/^\$with(\.|$)/, 'the client has its own $with'],
  [/^then(\.|$)/, 'await would treat a client with a then method as a promise'],
  [/^\.|\.\.|\.$|^$/, 'a part of the name is empty'],
]

/** Reports function names that conflict with each other, or that no caller could use. */
export function checkNames(functions: FoundFunction[], report: DeriveReport): void {
  const byName = new Map<string, FoundFunction>()

  for (const found of functions) {
    const name = found.path.join('.')
    const other = byName.get(name)
    const reason = reservedNames.find(([pattern]) => pattern.test(name))?.[1]

    if (other)
      report.error(
        found.declaration,
        `Two functions are named ${name}. The other is at ${formatLocation(other.declaration)}.`,
        'Rename one of them.',
      )
    else if (reason)
      report.error(
        found.declaration,
        `A function cannot be named "${name}": ${reason}.`,
        'List the function under another key.',
      )
    byName.set(name, found)
  }

  for (const [name, found] of byName) {
    const parts = name.split('.')
    const parentName = parts
      .map((_, index) => parts.slice(0, index).join('.'))
      .find((prefix) => prefix && byName.has(prefix))
    if (parentName)
      report.error(
        found.declaration,
        `${parentName} is a function, so it cannot also hold ${name}.`,
        'Rename one of them.',
      )
  }
}
