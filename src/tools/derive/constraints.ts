import { compilePattern, formats } from '../../contract/formats.ts'
import type { BigintShape, NumberShape, NumberSize, StringFormat } from '../../contract/shape.ts'
import type { OpaqueForm, TypeForm } from './type-graph.ts'

/** The prefix of a constraint's type-only property. See server/core/input/constraints.ts. */
export const constraintPrefix = '~kingpost:'

const numberRanges: Record<NumberSize, [number, number]> = {
  int8: [-(2 ** 7), 2 ** 7 - 1],
  int16: [-(2 ** 15), 2 ** 15 - 1],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint8: [0, 2 ** 8 - 1],
  uint16: [0, 2 ** 16 - 1],
  uint32: [0, 2 ** 32 - 1],
  float32: [-3.4028235e38, 3.4028235e38],
}

const bigintRanges = { int64: [-(2n ** 63n), 2n ** 63n - 1n], uint64: [0n, 2n ** 64n - 1n] } as const

/** Applies constraints, each written `name:value`, to a form. If a bound is given twice, the stricter bound is used. */
export function applyConstraints(base: TypeForm, constraints: string[]): TypeForm {
  const form = constraints.reduce(applyConstraint, base)
  const {
    min,
    max,
    minLength = min,
    maxLength = max,
  } = form as { [Key in 'min' | 'max' | 'minLength' | 'maxLength']?: number }

  if (Number(minLength) > Number(maxLength))
    return createFatalForm(`a type that no value fits: ${minLength} is above ${maxLength}`, 'Correct its bounds.')
  return form
}

function applyConstraint(form: TypeForm, constraint: string): TypeForm {
  const name = constraint.slice(0, constraint.indexOf(':'))
  const value = constraint.slice(name.length + 1)
  const label = `${name.charAt(0).toUpperCase()}${name.slice(1)}<${value}>`

  // A literal type has only one value, so a constraint adds nothing to it.
  if (form.kind === 'opaque' || form.kind === 'literal') return form

  if (name === 'minLength' || name === 'maxLength') {
    if (form.kind !== 'string' && form.kind !== 'array')
      return rejectMisplacedConstraint(label, 'a string or an array', `string & ${label}`)
    if (!/^\d+$/.test(value))
      return createFatalForm(`constrained by ${label}`, 'Use a whole number, 0 or more, as the length.')
    return { ...form, [name]: Math[name === 'minLength' ? 'max' : 'min'](Number(value), form[name] ?? Number(value)) }
  }

  if (name === 'min' || name === 'max') {
    if (form.kind === 'number') return applyNumberBound(form, name, Number(value))
    if (form.kind !== 'bigint') return rejectMisplacedConstraint(label, 'a number or a bigint', `number & ${label}`)
    return /^-?\d+$/.test(value)
      ? applyBigintBound(form, name, BigInt(value))
      : createFatalForm(`a bigint with ${label}`, 'Use a whole number as the bound.')
  }

  if (name === 'size') return applySize(form, value)
  if (form.kind !== 'string') return rejectMisplacedConstraint(label, 'a string', label)

  if (name === 'format') {
    if (Object.hasOwn(formats, value)) return { ...form, formats: [...(form.formats ?? []), value as StringFormat] }
    return createFatalForm(
      `constrained by the unknown format '${value}'`,
      `Use one of: ${Object.keys(formats).join(', ')}.`,
    )
  }

  try {
    compilePattern(value)
    return { ...form, patterns: [...(form.patterns ?? []), value] }
  } catch (error) {
    return createFatalForm(
      `constrained by an invalid pattern (${(error as Error).message})`,
      'Correct the regular expression. In a string, write each backslash twice.',
    )
  }
}

function applySize(form: TypeForm, size: string): TypeForm {
  if (form.kind === 'bigint' && (size === 'int64' || size === 'uint64')) {
    const [min, max] = bigintRanges[size]
    return applyBigintBound(applyBigintBound({ ...form, size }, 'min', min), 'max', max)
  }
  if (form.kind !== 'number') return rejectMisplacedConstraint('A size such as Int', 'a number', 'number & Int')
  if (size === 'int') return { ...form, integer: true }

  const [min, max] = numberRanges[size as NumberSize]
  const sized: NumberShape = { ...form, ...(size !== 'float32' && { integer: true }), size: size as NumberSize }
  return applyNumberBound(applyNumberBound(sized, 'min', min), 'max', max)
}

function applyNumberBound(shape: NumberShape, side: 'min' | 'max', bound: number): NumberShape {
  return { ...shape, [side]: Math[side === 'min' ? 'max' : 'min'](bound, shape[side] ?? bound) }
}

function applyBigintBound(shape: BigintShape, side: 'min' | 'max', bound: bigint): BigintShape {
  const current = BigInt(shape[side] ?? bound)
  return { ...shape, [side]: String(current > bound === (side === 'min') ? current : bound) }
}

function rejectMisplacedConstraint(label: string, target: string, example: string): OpaqueForm {
  return createFatalForm(
    `constrained by ${label}, which applies only to ${target}`,
    `Combine the constraint with such a type, as in ${example}.`,
  )
}

export function createFatalForm(description: string, fix: string): OpaqueForm {
  return { kind: 'opaque', description, fix, isFatal: true }
}
