// This folder generates the codecs of a contract as one JavaScript module. `compileCodecs` asks the module writer for a
// decoder and an encoder for each signature. The writer declares one function for each distinct shape, and the
// `write-*.ts` files return the source lines of its body. The generated code calls only the functions of `runtime` in
// `contract/codec/runtime.ts`, by their keys.
import { runtime } from '../../contract/codec/runtime.ts'
import type { DerivedContract, Signature } from '../../contract/contract.ts'
import { takesOneObject } from '../../contract/inspect.ts'
import { groupLeafShapes } from '../../contract/leaf-shapes.ts'
import type { Shape } from '../../contract/shape.ts'
import { createModuleWriter, indent, type ModuleWriter, quote } from './module-writer.ts'
import { writeDecoderBody } from './write-decoder.ts'
import { writeEncoderBody } from './write-encoder.ts'

/**
 * Returns the source of a module whose default export is a `CreateCodecs`. With `mayBind`, the module also has encoders
 * for the parameters, which pages need in order to bind arguments, and decoders for the parts of an unfinished form.
 */
export function compileCodecs(contract: DerivedContract, mayBind = false): string {
  const comment = '// Written by Kingpost from the types of your functions. Changes here are lost.'
  // Coverage tools report only the scripts whose URLs are files.
  const name = '//# sourceURL=kingpost:codecs'
  return `${comment}\nexport default function createCodecs${compileCodecsFunction(contract, mayBind)}${name}\n`
}

/** Returns the parameters and the body of the `CreateCodecs` function. */
export function compileCodecsFunction(contract: DerivedContract, mayBind: boolean): string {
  const writer = createModuleWriter(contract, { decode: writeDecoderBody, encode: writeEncoderBody })

  const entries = contract.functions.map(({ path, signatures }) => {
    const codecs = signatures.flatMap((signature) => writeSignatureCodec(signature, writer, mayBind))
    return [`// ${quote(path.join('.')).replace(/[\u2028\u2029]/g, ' ')}`, '[', ...indent(codecs), '],'].join('\n')
  })

  const { failureBody: result } = contract
  if (result) {
    const codec = writeSignatureCodec({ parameters: [], result, failures: [] }, writer, false)
    entries.push(['// formatFailure', '[', ...indent(codec), '],'].join('\n'))
  }

  return [
    '(runtime, { maxIssues, wireTypes, findClass }) {',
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

function writeSignatureCodec(signature: Signature, writer: ModuleWriter, mayBind: boolean): string[] {
  const failures = signature.failures.flatMap(({ code, data }) =>
    data ? [`[${quote(code)}, ${writer.declareCodec('encode', data)}]`] : [],
  )
  return [
    '{',
    '  decode(values) {',
    ...indent(indent(writeArgumentsDecoder(signature, writer))),
    '  },',
    `  encode: ${writer.declareCodec('encode', signature.result)},`,
    `  failures: new Map([${failures.join(', ')}]),`,
    ...(mayBind ? indent(writePageCodecs(signature, writer)) : []),
    '},',
  ]
}

function writePageCodecs(signature: Signature, writer: ModuleWriter): string[] {
  const encoders = signature.parameters.map(({ shape }) => writer.declareCodec('encode', shape))
  const leaves = groupLeafShapes(signature, writer.types).map(([shape]) =>
    writer.declareCodec('decode', shape as Shape),
  )
  return [`parameters: [${encoders.join(', ')}],`, `leaves: [${leaves.join(', ')}],`]
}

function writeArgumentsDecoder(signature: Signature, writer: ModuleWriter): string[] {
  // The caller names only the fields of a lone object, so the paths of its issues leave out the parameter's name.
  const isLoneObject = takesOneObject(signature, writer.types)

  const lines = signature.parameters.flatMap(({ name, shape, optional }, index) => {
    // A JSON array cannot skip a position, so `null` may stand for an omitted optional argument.
    const orAbsent: Shape = optional ? { kind: 'union', members: [shape, { kind: 'undefined' }] } : shape
    const argument = `argument${index}`
    return [
      `const ${argument} = ${writer.declareCodec('decode', orAbsent)}(values[${index}])`,
      `if (${argument} instanceof Invalid) invalid = ${isLoneObject ? argument : `under(${quote(name)}, ${argument}, invalid)`}`,
    ]
  })

  const list = signature.parameters.map(({ rest }, index) => `${rest ? '...' : ''}argument${index}`)
  return ['let invalid', ...lines, `return invalid ?? [${list.join(', ')}]`]
}
