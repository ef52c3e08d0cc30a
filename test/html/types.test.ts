import { expect, test } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const prelude = `
import type { CallDirective } from 'kingpost/web/html/attribute-types'
import type { Directive } from 'kingpost/web/html/node'
import { a, circle, div, element, form, img, input, p, raw } from 'kingpost/html'
import type { AttributesOf, Child, Markup } from 'kingpost/html'
import type { JSX } from 'kingpost/jsx-runtime'
import { js, transitions, x } from 'kingpost/alpine'
interface Call<IsComplete extends boolean> { '~call': CallDirective<IsComplete>; confirm(text: string): this }
declare const complete: Call<true>, incomplete: Call<false>, directive: Directive, maybe: string | undefined
interface ButtonProps extends AttributesOf<'button'> { tone?: 'calm' | 'danger' }
const Button = ({ tone, ...rest }: ButtonProps) => <button {...rest} class={[tone, rest.class]} />
const Field = ({ size, ...rest }: Omit<AttributesOf<'input'>, 'size'> & { size: 'big' }) => <input {...rest} />
const Card = async (props: { id: number; children: Child }, ctx: { user: string }) => <p>{props.children}{ctx.user}</p>
const Logo = () => 'K'
`

const accepted = [
  '<a href={new URL("https://a.example")} class={["a", { b: true }]} tabindex={0} download target="_blank">x</a>',
  '<label for={maybe} id={maybe} title={null} style={maybe} aria-label={maybe} hx-get={maybe} x-show={maybe} />',
  '<button command="show-modal" commandfor="d" popovertarget="p" aria-pressed={false} role="switch" />',
  '<search inert><dialog closedby="any" popover="hint" /><details name="faq" open /></search>',
  '<div x-data x-on:click="n++" x-transition:enter="a" data-id={1} hx-swap="outerMorph swap:1s" hx-on:click="a" />',
  '<svg viewBox="0 0 1 1" stroke-width={2}><use xlink:href="#a" /><feGaussianBlur in="a" stdDeviation={2} /></svg>',
  '<math display="block"><mfrac><mi>x</mi><mn>2</mn></mfrac></math>',
  '<my-chart series="a" id="b">x</my-chart>',
  '<ul>{[1, 2].map((n) => <li>{n}</li>)}{maybe && <li />}{Promise.resolve(raw(""))}{new Set([1n])}<></></ul>',
  '<form {...incomplete}><input {...incomplete} /><select {...incomplete} /><textarea {...incomplete} /></form>',
  '<div {...complete}><p {...{ "~live": directive }} /><p {...{ "~other": directive }} /></div>',
  '<Button tone="calm" type="submit" data-id="1" {...complete}>x</Button>',
  '<Card id={1}><Logo /><Field size="big" {...incomplete} /></Card>',
  'a("x").with({ href: "/", "data-id": 1, "x-on:click": "a", "aria-current": "page" }, complete).class("a").id("b")',
  'form(input().with(incomplete)).with(incomplete, { "~target": directive })',
  '[img(), input(), circle(), element(Card, { id: 1 }, "x")] satisfies Child & Markup[] & JSX.Element[]',
  '<Own,>(markup: Markup<Own>): [Child, JSX.Element] => [markup, markup]',
  '(<a />).with({ href: "/" })',
  'div(element("link", { rel: "icon" }), element("var", {}, "x"), element("my-tag", { any: 1 }), element(Logo))',
  'element(Button, { tone: "calm" }, "x").with({ disabled: true }, complete)',
  '({ "data-id": 1, "hx-target:inherited": "this" }) satisfies AttributesOf<"div">',
  '<input {...x.model("n").number().fill().debounce(5)} {...x.on("keydown", js`${1}`).ctrl().key("k").window()} />',
  '<circle {...x.transition().opacity().scale(90)} {...x.on("my-event").stop()} {...x.data({ a: new Date() })} />',
  'circle().with(x.transition().opacity(), x.show(true).important(), transitions.fade.duration(1), x.cloak())',
  '<Button {...x.on("click", "a").shift()} {...transitions.collapse.min(1)} x-text={js`${1}`} />',
  '<script>{js`a = ${1}`}{maybe}</script>',
]

const refused = [
  'x.on("input", "a").key("enter")',
  'x.on("click", () => 1)',
  'x.show("a").debounce()',
  'x.html(js`${1}`)',
  '<p x-html={js`${1}`} />',
  'x.transition("enter-start")',
  'x.transition().origin("middle")',
  'div(x.cloak())',
  '<dvi />',
  '<a hreff="/" />',
  '<div href="/" />',
  '<div className="a" />',
  '<div onclick="go()" />',
  '<img>x</img>',
  '<input>x</input>',
  '<input type="txet" />',
  '<input disabled="false" />',
  '<div role="buton" />',
  '<div aria-live="loud" />',
  '<div tabindex="first" />',
  '<div hx-get={1} />',
  '<circle d="M0 0" />',
  '<svg viewbox="0 0 1 1" />',
  '<script><b /></script>',
  '<p>{{ a: 1 }}</p>',
  '<p>{() => 1}</p>',
  '<button {...incomplete} />',
  '<Button {...incomplete} />',
  '<Button tone="loud" />',
  '<Card id={1} />',
  'div().with(incomplete)',
  'div().with({ href: "/" })',
  'div().with({ id: 1 })',
  'div().with("id")',
  'a().class("a").with({ hreff: "/" })',
  'div({ id: "a" })',
  'img("x")',
  'element("dvi")',
  'element("div", p())',
  'element("div", { href: "/" })',
  'element("link", {}, "x")',
  'element(Card)',
  'element(Card, { id: "1" }, "x")',
  'element(Logo, {}, "x")',
]

test('right markup compiles and each mistake does not, with exact optional properties and no DOM types', async () => {
  const lines = [...prelude.split('\n'), ...[...accepted, ...refused].map((code) => `void (${code});`)]
  const output = await typeCheck(createProject({ 'page.tsx': lines.join('\n') }), ['page.tsx'], {
    jsx: 'react-jsx',
    jsxImportSource: 'kingpost',
    exactOptionalPropertyTypes: true,
    lib: ['es2023'],
    types: ['node'],
    skipLibCheck: false,
  })
  const failed = [...output.matchAll(/^(\S+)\((\d+),\d+\): error/gm)].map(([whole, file, line]) =>
    file === 'page.tsx' ? lines[line - 1] : whole,
  )

  expect([...new Set(failed)], output).toEqual(refused.map((code) => `void (${code});`))
})
