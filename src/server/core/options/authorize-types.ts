// Infers the parameters of `authorize` from the function that it guards.

import type { Context } from '../call/context.ts'

/** A function's input, whose type TypeScript cannot infer here. Write the type on your parameter. */
// biome-ignore lint/suspicious/noExplicitAny: a type cannot name a function's parameters, so the writer annotates the input
export type AnyInput = any

/** The type of `input`. It is inferred for a function whose only argument is an object of data. */
export type AuthorizeInput<Fn> = Fn extends { (...values: infer First): unknown; (...values: infer Last): unknown }
  ? [First, Last] extends [Last, First]
    ? InferInput<Last extends [Context, ...infer Arguments] ? Arguments : Last>
    : AnyInput
  : AnyInput

/** The type of `ctx`: the function's own `Context`, with its type of user. */
export type AuthorizeContext<Fn> = Fn extends (...values: infer Values) => unknown
  ? Values extends [infer Own extends Context, ...unknown[]]
    ? Own
    : Context
  : Context

type InferInput<Arguments extends unknown[]> = Arguments extends []
  ? Record<never, never>
  : Arguments extends [unknown?]
    ? InferFields<Arguments[0]>
    : AnyInput

type InferFields<Value, Present = NonNullable<Value>> =
  false extends IsData<Present> ? AnyInput : [Value] extends [Present] ? Present : Partial<Present>

/** A list, a date or a class with methods may be sent by name, and its type does not show whether it is. */
type IsData<Value> = Value extends object
  ? [Extract<Value[keyof Value], CallableFunction>] extends [never]
    ? true
    : false
  : false
