import type { Parameter, Signature } from '../../contract/contract.ts'
import { formatParameters, formatReturnType } from '../../contract/emit/api-types.ts'
import { declareType, formatDocComment, formatType, listConstraintTags } from '../../contract/emit/typescript-types.ts'
import { excludeUndefined, listMembers, mayBeAbsent, takesOneObject, walkShapes } from '../../contract/inspect.ts'
import type { NamedTypes, Property } from '../../contract/shape.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { Badge } from '../ui/badge.ts'
import { highlight, renderCodeBlock } from './code.ts'
import { renderProse } from './prose.ts'

const keepName = (name: string): string => name

/** Renders a function's signature as it appears in the generated client. */
export function renderSignature(name: string, signature: Signature, types: NamedTypes): Child {
  const parameters = formatParameters(signature.parameters, keepName)
  return renderCodeBlock(`${name}(${parameters}): ${formatReturnType(signature, 'throwing', types, keepName)}`, types)
}

/** Renders the inputs that a caller passes: the parameters, or the properties of a single object parameter. */
export function renderInputList(signature: Signature, types: NamedTypes): Child {
  const { parameters } = signature
  const [only, other] = takesOneObject(signature, types)
    ? listMembers(excludeUndefined((parameters[0] as Parameter).shape, types), types)
    : []
  const inputs = only?.kind === 'object' && !other && !only.indexes ? only.properties : parameters

  return inputs.length > 0 && renderRowList(inputs.map((input) => renderInputRow(input, types)))
}

/** Renders the declaration of every named type that the signature uses, directly or indirectly. */
export function renderNamedTypes(
  { parameters, result, failures }: Signature,
  types: NamedTypes,
  failureBody?: Property['shape'],
): Child {
  const names = new Set<string>()
  const roots = [...parameters.map(({ shape }) => shape), result, ...failures.flatMap(({ data }) => data ?? [])].concat(
    failureBody ?? [],
  )
  for (const root of roots) Array.from(walkShapes(root, types, names))

  const blocks = [...names].map((name) => {
    const type = types[name] as NamedTypes[string]
    return renderCodeBlock([...formatDocComment(type), declareType(name, type, keepName)].join('\n'), types, {
      id: `type-${name}`,
    })
  })
  return blocks.length > 0 && blocks
}

export function renderRowList(items: Child[]): Child {
  return make(
    'ul',
    { class: 'divide-y rounded-lg border text-sm' },
    items.map((item) => make('li', { class: 'grid grid-cols-1 gap-1 px-3 py-2.5' }, item)),
  )
}

/** Renders a type on one line, without comments. */
export function renderInlineType(shape: Property['shape'], types: NamedTypes): Child {
  const text = formatType(shape, keepName)
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')
    .replace(/(?<!\{)\n *(?![ }])/g, '; ')
    .replace(/\n */g, ' ')
  return make('code', { class: 'min-w-0 text-xs wrap-anywhere' }, highlight(text, types))
}

function renderInputRow(input: Property | Parameter, types: NamedTypes): Child {
  const { name, shape, description, deprecated, rest } = input as Property & Parameter
  const limits = listMembers(shape, types).flatMap(listConstraintTags)
  const renderBadge = (text: string): Child =>
    Badge({ variant: 'secondary', class: 'max-w-full font-normal break-all whitespace-normal', children: text })

  return [
    make('div', { class: 'flex flex-wrap items-baseline gap-x-3 gap-y-1' }, [
      make('code', { class: 'font-medium break-all' }, rest ? `...${name}` : name),
      renderInlineType(shape, types),
      !rest &&
        make(
          'span',
          { class: 'ms-auto text-xs text-muted-foreground' },
          mayBeAbsent(input, types) ? 'optional' : 'required',
        ),
    ]),
    description && renderProse(description),
    deprecated && renderProse(deprecated === true ? 'Deprecated.' : `Deprecated: ${deprecated}`),
    limits.length > 0 &&
      make(
        'div',
        { class: 'flex flex-wrap gap-1' },
        limits.map((tag) => renderBadge(tag.slice(1))),
      ),
  ]
}
