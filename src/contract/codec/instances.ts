import type { InputClass } from '../contract.ts'
import { getOwn, setOwn } from './checks.ts'

export type Constructor = new (...values: unknown[]) => object

const inputPrototypes = new WeakSet<object>()

/**
 * Creates an instance from validated fields. The constructor runs first, so that an omitted field keeps its default.
 */
export function createInstance(
  type: Constructor,
  parameters: InputClass['parameters'],
  fields: Record<string, unknown>,
): object {
  const passed = parameters === 'fields' ? [] : parameters
  const values = parameters === 'fields' ? [fields] : passed.map((name) => getOwn(fields, name))
  const instance = new type(...values) as Record<string, unknown>

  for (const name of Object.keys(fields)) if (!passed.includes(name)) setOwn(instance, name, fields[name])
  inputPrototypes.add(type.prototype)
  return instance
}

/**
 * Whether a value belongs to a class that `createInstance` has instantiated. Built-in classes and classes with a wire
 * type do not count.
 */
export function isDecodedInstance(value: unknown): boolean {
  return typeof value === 'object' && value !== null && inputPrototypes.has(Object.getPrototypeOf(value))
}
