import type { BuiltInRule } from '../../client/values.ts'
import type { DerivedContract } from '../../contract/contract.ts'
import { resolve } from '../../contract/inspect.ts'
import type { Shape } from '../../contract/shape.ts'

export type CodecDirection = 'decode' | 'encode'

/** Returns the source lines of a function that decodes or encodes its parameter `value` for one shape. */
export type CodecBodyWriter = (shape: Exclude<Shape, { kind: 'ref' }>, writer: ModuleWriter) => string[]

/** The parts of a contract that code generation needs. */
type CodegenContract = Pick<DerivedContract, 'types' | 'nullableResults' | 'classes'>

export interface ModuleWriter extends CodegenContract {
  /** Declares the codec function of a shape, and returns its name. Equal shapes share one function. */
  declareCodec(direction: CodecDirection, shape: Shape): string
  /** Declares a constant that is computed once, when the codecs are created, and returns its name. */
  declareConstant(hint: string, expression: string): string
  /** Returns the source of all the declared functions and constants, including those that they declare in turn. */
  finish(): string[]
}

export function createModuleWriter(
  contract: CodegenContract,
  templates: Record<CodecDirection, CodecBodyWriter>,
): ModuleWriter {
  const { types } = contract
  const names = new Map<string, string>()
  const counts = new Map<string, number>()
  const constants: string[] = []
  const pending: { name: string; direction: CodecDirection; shape: Shape }[] = []

  const writer: ModuleWriter = {
    ...contract,

    declareCodec(direction, shape) {
      const label = shape.kind === 'ref' ? shape.name : shape.kind
      const hint = direction + label.charAt(0).toUpperCase() + label.slice(1)
      return getOrDeclareName(direction + JSON.stringify(shape), hint, (name) =>
        pending.push({ name, direction, shape }),
      )
    },

    declareConstant(hint, expression) {
      return getOrDeclareName(expression, `${hint}Constant`, (name) => constants.push(`const ${name} = ${expression}`))
    },

    finish() {
      const functions: string[] = []
      // The list grows during this loop. Recursion could overflow the stack on a long chain of types.
      for (const { name, direction, shape } of pending) {
        const body = templates[direction](resolve(shape, types), writer)
        functions.push([`function ${name}(value) {`, ...indent(body), '}', ''].join('\n'))
      }
      return [...constants, '', ...functions]
    },
  }
  return writer

  function getOrDeclareName(key: string, hint: string, declare: (name: string) => void): string {
    let name = names.get(key)
    if (name === undefined) {
      const base = hint.replace(/[^A-Za-z\d]/g, '')
      const count = (counts.get(base) ?? 0) + 1
      counts.set(base, count)
      name = count === 1 ? base : `${base}_${count}`
      names.set(key, name)
      declare(name)
    }
    return name
  }
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => line && `  ${line}`)
}

/**
 * Returns a value as JavaScript source. All text from a user's types must enter generated code through this function.
 */
export function quote(value: unknown): string {
  return JSON.stringify(value)
}

/** Writes an expression that reads a property of `value`. */
export function writePropertyAccess(name: string): string {
  if (name in Object.prototype) return `own(value, ${quote(name)})`
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `value.${name}` : `value[${quote(name)}]`
}

/** Writes a guard clause that returns an `Invalid` if `condition` is true. */
export function writeGuard(condition: string, message: string, rule: BuiltInRule): string {
  return `if (${condition}) return new Invalid(${quote(message)}, ${quote(rule)})`
}

/** Writes a guard clause that returns a type mismatch error if `condition` is false. */
export function writeTypeGuard(condition: string, wanted: string): string {
  return `if (!(${condition})) return expected(${quote(wanted)}, value)`
}
