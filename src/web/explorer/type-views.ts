import type { Parameter, Signature } from '../../contract/contract.ts'
import { parametersText, returnText } from '../../contract/emit/api-types.ts'
import { constraintTags, declareType, docComment, typeText } from '../../contract/emit/typescript-types.ts'
import { mayBeAbsent, membersOf, reachable, takesOneObject, whenPresent } from '../../contract/inspect.ts'
import type { NamedTypes, Property } from '../../contract/shape.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { Badge } from '../ui/badge.ts'
import { codeBlock, highlight } from './code.ts'
import { prose } from './prose.ts'

const asDeclared = (name: string): string => name

/** As the generated client has it. */
export function signatureOf(name: string, signature: Signature, types: NamedTypes): Child {
  const parameters = parametersText(signature.parameters, asDeclared)
  return codeBlock(`${name}(${parameters}): ${returnText(signature, 'throwing', types, asDeclared)}`, types)
}

/** The names that a caller gives: the parameters, or the fields of a lone object. */
export function inputOf(signature: Signature, types: NamedTypes): Child {
  const { parameters } = signature
  const [only, other] = takesOneObject(signature, types)
    ? membersOf(whenPresent((parameters[0] as Parameter).shape, types), types)
    : []
  const places = only?.kind === 'object' && !other && !only.indexes ? only.properties : parameters

  return places.length > 0 && rows(places.map((place) => placeOf(place, types)))
}

/** Every named type that the signature leads to. */
export function namedTypesOf({ parameters, result, failures }: Signature, types: NamedTypes): Child {
  const names = new Set<string>()
  const roots = [...parameters.map(({ shape }) => shape), result, ...failures.flatMap(({ data }) => data ?? [])]
  for (const root of roots) Array.from(reachable(root, types, names))

  const blocks = [...names].map((name) => {
    const type = types[name] as NamedTypes[string]
    return codeBlock([...docComment(type), declareType(name, type, asDeclared)].join('\n'), types, {
      id: `type-${name}`,
    })
  })
  return blocks.length > 0 && blocks
}

export function rows(items: Child[]): Child {
  return make(
    'ul',
    { class: 'divide-y rounded-lg border text-sm' },
    items.map((item) => make('li', { class: 'grid grid-cols-1 gap-1 px-3 py-2.5' }, item)),
  )
}

/** A type on one line, with no comments. */
export function inlineType(shape: Property['shape'], types: NamedTypes): Child {
  const text = typeText(shape, asDeclared)
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')
    .replace(/(?<!\{)\n *(?![ }])/g, '; ')
    .replace(/\n */g, ' ')
  return make('code', { class: 'min-w-0 text-xs wrap-anywhere' }, highlight(text, types))
}

function placeOf(place: Property | Parameter, types: NamedTypes): Child {
  const { name, shape, description, deprecated, rest } = place as Property & Parameter
  const limits = membersOf(shape, types).flatMap(constraintTags)
  const badge = (text: string): Child =>
    Badge({ variant: 'secondary', class: 'max-w-full font-normal break-all whitespace-normal', children: text })

  return [
    make('div', { class: 'flex flex-wrap items-baseline gap-x-3 gap-y-1' }, [
      make('code', { class: 'font-medium break-all' }, rest ? `...${name}` : name),
      inlineType(shape, types),
      !rest &&
        make(
          'span',
          { class: 'ms-auto text-xs text-muted-foreground' },
          mayBeAbsent(place, types) ? 'optional' : 'required',
        ),
    ]),
    description && prose(description),
    deprecated && prose(deprecated === true ? 'Deprecated.' : `Deprecated: ${deprecated}`),
    limits.length > 0 &&
      make(
        'div',
        { class: 'flex flex-wrap gap-1' },
        limits.map((tag) => badge(tag.slice(1))),
      ),
  ]
}
