import { runtime } from '../../contract/codec/runtime.ts'
import type { DerivedContract, Signature } from '../../contract/contract.ts'
import { takesOneObject } from '../../contract/inspect.ts'
import type { Shape } from '../../contract/shape.ts'
import { createModuleWriter, indent, type ModuleWriter, quote } from './module-writer.ts'
import { decoderBody } from './write-decoder.ts'
import { encoderBody } from './write-encoder.ts'

/** Writes the source of a module whose default export is a `CreateCodecs`. With `mayBind`, arguments can be encoded too. */
export function compileCodecs(contract: DerivedContract, mayBind = false): string {
  const writer = createModuleWriter(contract, { decode: decoderBody, encode: encoderBody })

  const entries = contract.functions.map(({ path, signatures }) => {
    const codecs = signatures.flatMap((signature) => signatureSource(signature, writer, mayBind))
    return [`// ${quote(path.join('.')).replace(/[\u2028\u2029]/g, ' ')}`, '[', ...indent(codecs), '],'].join('\n')
  })

  return [
    '// Written by Kingpost from the types of your functions. Changes here are lost.',
    'export default function createCodecs(runtime, { maxIssues, wireTypes, findClass }) {',
    `const { ${Object.keys(runtime).join(', ')} } = runtime`,
    'const trial = createTrial()',
    ...writer.finish(),
    'return [',
    ...entries,
    ']',
    '}',
    '',
  ].join('\n')
}

function signatureSource(signature: Signature, writer: ModuleWriter, mayBind: boolean): string[] {
  const failures = signature.failures.flatMap(({ code, data }) =>
    data ? [`[${quote(code)}, ${writer.codec('encode', data)}]`] : [],
  )
  return [
    '{',
    '  decode(values) {',
    ...indent(indent(argumentsBody(signature, writer))),
    '  },',
    `  encode: ${writer.codec('encode', signature.result)},`,
    `  failures: new Map([${failures.join(', ')}]),`,
    ...(mayBind
      ? [`  parameters: [${signature.parameters.map(({ shape }) => writer.codec('encode', shape)).join(', ')}],`]
      : []),
    '},',
  ]
}

function argumentsBody(signature: Signature, writer: ModuleWriter): string[] {
  // The fields of a lone object are what the caller names, so its paths start at them.
  const isBare = takesOneObject(signature, writer.types)

  const lines = signature.parameters.flatMap(({ name, shape, optional }, index) => {
    // An array cannot skip a place, so `null` may stand for an optional argument that is left out.
    const orAbsent: Shape = optional ? { kind: 'union', members: [shape, { kind: 'undefined' }] } : shape
    const argument = `argument${index}`
    return [
      `const ${argument} = ${writer.codec('decode', orAbsent)}(values[${index}])`,
      `if (${argument} instanceof Invalid) invalid = ${isBare ? argument : `under(${quote(name)}, ${argument}, invalid)`}`,
    ]
  })

  const list = signature.parameters.map(({ rest }, index) => `${rest ? '...' : ''}argument${index}`)
  return ['let invalid', ...lines, `return invalid ?? [${list.join(', ')}]`]
}
