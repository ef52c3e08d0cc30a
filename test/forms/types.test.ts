import { expect, test } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const source = `
import type { Context, Int, MinLength } from 'kingpost'
import { mutation } from 'kingpost'
import { call, Form } from 'kingpost/html'

interface Tree { label: string; kids: Tree[] }
interface Order {
  title: string & MinLength<1>
  at: Date
  address?: { city: string }
  items: { price: number; tags: string[] }[] & MinLength<1>
  payment: { kind: 'card'; number: string } | { kind: 'cash' }
  tree: Tree
}
const order = (_ctx: Context, _input: Order) => {}
const edit = mutation((_id: Int, _input: { title: string }) => {})
const move = (_x: number, _y: number) => {}

export const names = <Form action={order} values={{ title: '', items: [{ price: 1 }], payment: { kind: 'cash' } }}>
  {(Field) => <>
    <Field name="title" /><Field name="address.city" /><Field name="payment.number" /><Field name="items.0.price" />
    <Field name="tree.kids.0.label" />
    <Field name="items">{(row) => <Field name={\`\${row}.tags\`}>{(tag) => <Field name={tag} />}</Field>}</Field>
    {/* @ts-expect-error */}
    <Field name="titel" />
    {/* @ts-expect-error */}
    <Field name="address.town" />
    {/* @ts-expect-error */}
    <Field name="at.getTime" />
    {/* @ts-expect-error */}
    <Field name="items">{(row) => <Field name={\`\${row}.cost\`} />}</Field>
    {/* @ts-expect-error */}
    <Field name="title" type="colour" />
  </>}
</Form>

export const bound = <Form action={call(edit, 1).replace('this')}>
  {(Field) => <>
    <Field name="title" />
    {/* @ts-expect-error */}
    <Field name="_id" />
  </>}
</Form>

export const reactive = <Form action={order} validate="blur">
  {(Field, values) => {
    const known: [string | undefined, Date | undefined, number | undefined] = [values.title, values.at, values.items?.[0]?.price]
    const total: number = values.items?.reduce((sum, row) => sum + (row.price ?? 0), 0) ?? 0
    const card = values.payment?.kind === 'card' && values.payment.number
    // @ts-expect-error
    const title: string = values.title
    // @ts-expect-error
    values.titel
    return <Field name="items" redraws>{(row, index) => <Field name={\`\${row}.price\`} value={total + index} />}</Field>
  }}
</Form>
// @ts-expect-error
export const wrongMode = <Form action={order} validate="change" />

export const several = <Form action={move} values={{ _x: 1 }}>{(Field) => <Field name="_x" />}</Form>
// @ts-expect-error
export const wrongValue = <Form action={order} values={{ title: 1 }} />
// @ts-expect-error
export const wrongAction = <Form action="/orders" />

export function again(input: { step: number }) {
  return <Form action={again} values={{ step: input.step + 1 }}>{(Field) => <Field name="step" />}</Form>
}
export const boundAgain = async (id: Int, _input: { step: number }) => (
  <Form action={call(boundAgain, id)}>
    {(Field) => <>
      <Field name="step" />
      {/* @ts-expect-error */}
      <Field name="stop" />
    </>}
  </Form>
)
`

test('the names and values of fields are checked, also where a function names itself', async () => {
  const project = createProject({ 'forms.tsx': source })
  expect(await typeCheck(project, ['forms.tsx'], { jsx: 'react-jsx', jsxImportSource: 'kingpost' })).toBe('')
})
