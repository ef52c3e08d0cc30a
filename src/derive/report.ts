import type { Node } from 'typescript/ast'
import { placeOf } from './places.ts'

/** Collects all that is wrong, so that one start shows every problem. */
export interface Report {
  /** Something that stops the start. */
  problem(where: Node, what: string, fix: string): void
  warn(where: Node, what: string): void
  problems: string[]
  warnings: string[]
}

export function createReport(): Report {
  const problems: string[] = []
  const warnings: string[] = []

  return {
    problems,
    warnings,
    problem: (where, what, fix) => problems.push(`${placeOf(where)}: ${what}\n  Fix: ${fix}`),
    warn: (where, what) => warnings.push(`${placeOf(where)}: ${what}`),
  }
}
