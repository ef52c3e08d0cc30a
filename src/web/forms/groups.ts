import { findTag, type UnionTag } from '../../contract/inspect.ts'
import { merge } from '../css/merge.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { createCaptions } from './captions.ts'
import { renderField } from './field.ts'
import { type FieldSchema, getChildSchema, listKeys, listLiterals } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import { getListAttributes, renderRows } from './rows.ts'
import { formStyles } from './styles.ts'

/** Renders a `<fieldset>` around the fields of an object, or around the rows of a list. */
export function renderGroup(
  state: FormState,
  schema: FieldSchema,
  kind: 'object' | 'rows',
  props: Partial<FieldProps>,
): Child {
  const { id, label, labelAttributes, notes, describedBy } = createCaptions(state, schema, kind, props)
  const attributes = {
    id,
    class: merge(formStyles.group, props.class),
    disabled: props.disabled,
    'data-redraws': props.redraws,
    tabindex: -1,
    'aria-describedby': describedBy,
    ...(kind === 'rows' && getListAttributes(state, schema)),
  }

  return make('fieldset', attributes, [
    make('legend', labelAttributes([formStyles.legend]), label),
    notes,
    kind === 'rows' ? renderRows(state, schema, props.children) : renderObjectFields(state, schema),
  ])
}

/**
 * Renders the fields of an object. For a tagged union, a select for the tag comes first, and its value decides which
 * other fields are visible.
 */
export function renderObjectFields(state: FormState, schema: FieldSchema): Child {
  const renderKey = (key: string, props?: Partial<FieldProps>): Child =>
    renderField(state, getChildSchema(schema, key) as FieldSchema, props)
  const tag = schema.members.length > 1 ? findTag(schema.members, schema.types) : undefined
  if (!tag) return listKeys(schema).map((key) => renderKey(key))

  const others = listKeys(schema).filter((key) => key !== tag.name)
  return [
    renderKey(tag.name, { type: 'select', class: 'peer' }),
    others.map((key) => wrapUnionField(renderKey(key), key, tag, schema)),
  ]
}

/**
 * Wraps a field that only some members of a union have. CSS shows the field while one of those members is chosen in the
 * select before it, so no JavaScript is needed.
 */
function wrapUnionField(field: Child, key: string, tag: UnionTag, union: FieldSchema): Child {
  const allValues = listLiterals(getChildSchema(union, tag.name) as FieldSchema) ?? []
  const caseValues = allValues.filter((value) =>
    listKeys({ ...union, members: tag.cases.get(value) ?? [] }).includes(key),
  )
  if (caseValues.length === allValues.length) return field

  // Options are counted from the end, because the first option may be an empty one.
  const visibleClasses = caseValues.map(
    (value) => `peer-has-[option:nth-last-child(${allValues.length - allValues.indexOf(value)}):checked]:grid`,
  )
  // An invalid control is always shown. Otherwise the browser would block the submission without any message.
  const classes = ['hidden min-w-0 has-invalid:grid', visibleClasses]
  return make('div', { 'data-case': JSON.stringify(caseValues.map(String)), class: classes }, field)
}
