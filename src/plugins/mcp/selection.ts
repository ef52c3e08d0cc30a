import { createHash } from 'node:crypto'
import type { Contract } from '../../index.ts'
import { checkDistinct } from '../protocols/paths.ts'
import type { ApiFunction, ContractTypes } from '../protocols/shapes.ts'
import type { McpOptions } from './options.ts'

export interface Selection {
  /** The functions that are tools, by the name of the tool, in the order of the contract. */
  tools: Map<string, ApiFunction>
  /** One message for each function that matches but cannot be a tool. */
  warnings: string[]
}

/** Model providers accept at most this many letters, digits, underscores and hyphens. */
const maxNameLength = 64

/** Finds the functions that `tools` names. Throws if a pattern matches nothing, or if two tools get the same name. */
export function selectTools({ tools }: McpOptions, { functions, types }: Contract): Selection {
  const patterns = [tools].flat()
  const unmatched = patterns.find((pattern) => !functions.some(({ name }) => matches(pattern, name)))
  if (unmatched !== undefined) throw new Error(explainUnmatched(unmatched, functions))

  const matching = functions.filter(({ name }) => patterns.some((pattern) => matches(pattern, name)))
  const leftOut = matching.filter(({ signatures }) =>
    signatures.some(({ parameters }) => containsFile(parameters, types, new Set())),
  )
  const named = matching.filter((each) => !leftOut.includes(each)).map((each) => [toToolName(each.name), each] as const)

  checkDistinct(
    named.map(([toolName, { name }]) => ({ name, claim: `the MCP tool name ${toolName}` })),
    'Rename one of them, or leave one out of mcp({ tools }).',
  )
  return {
    tools: new Map(named),
    warnings: leftOut.map(({ name }) => `${name} takes a file, which MCP does not support, so it is not a tool.`),
  }
}

function matches(pattern: string, name: string): boolean {
  return pattern === '*' || pattern === name || (pattern.endsWith('.*') && name.startsWith(pattern.slice(0, -1)))
}

function explainUnmatched(pattern: string, functions: ApiFunction[]): string {
  const names = functions.map(({ name }) => name)
  if (names.length === 0) return `The app has no API function, so '${pattern}' matches no MCP tool. Export a function.`

  const problem = `mcp(): '${pattern}' in tools matches no API function.`
  const meant = names.some((name) => name.startsWith(`${pattern}.`))
    ? `${pattern}.*`
    : names.find((name) => toToolName(name) === pattern)
  if (meant) return `${problem} Write '${meant}'.`

  const examples = `${names.slice(0, 10).join(', ')}${names.length > 10 ? ', ...' : ''}`
  return `${problem} Give 'group.*', '*' or one of: ${examples}.`
}

/** A name that loses more than its dots ends in a hash, so that it stays unique and does not change between starts. */
function toToolName(functionName: string): string {
  // Some providers also require a letter or an underscore at the start.
  const name = functionName.replaceAll('.', '_').replace(/^(?=[\d-])/, '_')
  if (/^[\w-]+$/.test(name) && name.length <= maxNameLength) return name

  const suffix = `_${createHash('sha256').update(functionName).digest('hex').slice(0, 6)}`
  return name.replace(/[^\w-]+/g, '_').slice(0, maxNameLength - suffix.length) + suffix
}

/** Searches any part of a contract for the shape of a file, and follows each reference once. */
function containsFile(part: unknown, types: ContractTypes, seen: Set<string>): boolean {
  if (typeof part !== 'object' || part === null) return false

  const { kind, name } = part as { kind?: string; name: string }
  if (kind === 'file') return true
  if (kind !== 'ref') return Object.values(part).some((child) => containsFile(child, types, seen))
  return !seen.has(name) && containsFile(types[name], types, seen.add(name))
}
