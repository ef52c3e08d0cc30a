import { deepStrictEqual, ok } from 'node:assert'
import { pathToFileURL } from 'node:url'
import Ajv from 'ajv'
import { z } from 'zod'
import { Invalid } from '../../dist/contract/codec/invalid.js'
import { runtime } from '../../dist/contract/codec/runtime.js'
import { parseJson } from '../../dist/server/transports/body/body.js'
import { compileCodecs } from '../../dist/tools/codegen/compile.js'
import { derive } from '../../dist/tools/derive/derive.js'
import { mapValues, runRounds, timeOf } from '../runner/rounds.js'
import { writeScratch } from '../runner/scratch.js'

const order = {
  id: 4711,
  customer: { name: 'Ada Lovelace', email: 'ada@example.com' },
  status: 'paid',
  lines: Array.from({ length: 10 }, (_, index) => ({ sku: `SKU-${index}`, count: index + 1, price: index * 2.5 })),
}

/** Each turns JSON text into a checked value, or gives nothing. Ajv changes the value in place, to drop unknown fields. */
async function createDecoders() {
  const source = `import type { Int, MaxLength, Min, MinLength } from 'kingpost'
    export function take(order: {
      id: Int
      customer: { name: string & MinLength<1> & MaxLength<100>; email: string }
      status: 'open' | 'paid'
      note?: string
      lines: { sku: string; count: Int & Min<1>; price: number }[]
    }) {}`
  const codecs = writeScratch('codecs.mjs', compileCodecs(derive(writeScratch('order.ts', source)).contract))
  const [[codec]] = (await import(pathToFileURL(codecs))).default(runtime, { maxIssues: 20, wireTypes: {} })
  const limits = { nesting: 128 }

  const plain = z.object({
    id: z.int(),
    customer: z.object({ name: z.string().min(1).max(100), email: z.string() }),
    status: z.enum(['open', 'paid']),
    note: z.string().optional(),
    lines: z.array(z.object({ sku: z.string(), count: z.int().min(1), price: z.number() })),
  })
  const compiled = z.compile(plain, { strict: true })
  const validate = new Ajv({ removeAdditional: true }).compile(z.toJSONSchema(plain, { target: 'draft-7' }))

  return {
    Kingpost(text) {
      const values = codec.decode([parseJson(text, limits)])
      return values instanceof Invalid ? undefined : values[0]
    },
    'Zod 4': (text) => plain.safeParse(JSON.parse(text)).data,
    'Zod 4, compiled': (text) => compiled.safeParse(JSON.parse(text)).data,
    Ajv(text) {
      const value = JSON.parse(text)
      return validate(value) ? value : undefined
    },
  }
}

export async function* run(options) {
  const decoders = await createDecoders()
  for (const [name, decode] of Object.entries(decoders)) {
    deepStrictEqual(decode(JSON.stringify({ ...order, unknown: 1 })), order, `${name} gave the wrong value.`)
    ok(!decode(JSON.stringify(order).replace('"count":10', '"count":0')), `${name} did not refuse a bad input.`)
  }

  const text = Buffer.from(JSON.stringify(order)).toString()
  const measures = mapValues({ ...decoders, 'JSON.parse alone': JSON.parse }, (decode) => async () => {
    const time = await timeOf(20_000, (count) => {
      for (let done = 0; done < count; done++) ok(decode(text))
    })
    return 1e6 / time
  })

  const title = `Decoding ${text.length} bytes`
  const rounds = await runRounds(title, measures, { ...options, rounds: options.rounds * 4 + 3, isQuiet: true })

  yield {
    title,
    unit: 'Inputs a second',
    rounds: rounds.slice(3),
    ratios: ['Zod 4', 'Zod 4, compiled', 'Ajv'].map((to) => ({ of: 'Kingpost', to })),
  }
}
