// A derived value, such as a row's price, is known only once its field has rendered. By then the child function has
// already computed a total from the old price. The browser script asks for another redraw. Without JavaScript, the
// server renders the form on trial until its derived values stop changing.

import { isDeepStrictEqual } from 'node:util'
import { getOwn, isPlainObject, setOwn } from '../../contract/codec/checks.ts'
import { reservedFields } from '../browser/protocol.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { Writer } from '../html/writer.ts'
import { PageRendering, type Submission } from '../pages/page-rendering.ts'
import { findSchema } from './field-schema.ts'
import type { FormState } from './form-state.ts'
import { findFields } from './read-form.ts'

export type DerivedValues = FormState['derivedValues']

type RenderForm = (writer: Writer, settled?: DerivedValues) => { state: FormState; form: Child }

/** Fields that are derived from each other in a circle never settle. */
const maxRounds = 5

/** Renders a form so that its child function sees the values that its derived fields show. */
export function settleDerivedValues(submitted: Submission | undefined, writer: Writer, render: RenderForm): Child {
  if (submitted?.isRedraw || !findFields(submitted?.fields, [reservedFields.derived])) return render(writer).form

  const pending = findSettledValues(writer, render)
  return pending.then((settled) => new Dynamic((current) => render(current, settled).form)) as Child
}

async function findSettledValues({ rendering, scope }: Writer, render: RenderForm): Promise<DerivedValues> {
  const { call, site } = rendering as PageRendering
  let settled: DerivedValues = new Map()

  for (let round = 0; round < maxRounds; round++) {
    // A trial has its own rendering, so that it takes none of the page's ids.
    const trial = new Writer(new PageRendering(call, site, false), scope)
    const { state, form } = render(trial, settled)
    trial.write(form)
    await trial.finish()

    if (isDeepStrictEqual(state.derivedValues, settled)) break
    settled = state.derivedValues
  }
  return settled
}

export function overlayValues(values: unknown, settled: DerivedValues | undefined, { root }: FormState): unknown {
  let result = values
  for (const [name, value] of settled ?? []) {
    const schema = findSchema(root, name)
    if (schema) result = replaceValue(result, schema.path, value === null && !schema.isNullable ? undefined : value)
  }
  return result
}

/** Copies each object on the path, because it may belong to the app's `values`. */
function replaceValue(parent: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value
  if (parent !== undefined && !Array.isArray(parent) && !isPlainObject(parent)) return parent

  const copy = (Array.isArray(parent) ? [...parent] : { ...parent }) as Record<string, unknown>
  setOwn(copy, key, replaceValue(getOwn(copy, key), rest, value))
  return copy
}
