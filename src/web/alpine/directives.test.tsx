import { js, transitions, x } from 'kingpost/alpine'
import { div, raw, render } from 'kingpost/html'
import { describe, expect, test } from 'vitest'

const still = 'motion-reduce:duration-0! motion-reduce:delay-0!'

test.each([
  [x.data(), 'x-data'],
  [x.data('menu'), 'x-data="menu"'],
  [x.data({ a: js`1 + 1` }), 'x-data="{&quot;a&quot;:1 + 1}"'],
  [x.show(false).important(), 'x-show.important="false"'],
  [x.if(true), 'x-if="true"'],
  [x.bind('disabled', false), 'x-bind:disabled="false"'],
  [x.bind('trigger'), 'x-bind="trigger"'],
  [x.on('submit').prevent(), 'x-on:submit.prevent'],
  [x.on('input', 'a').debounce(1).debounce(500), 'x-on:input.debounce.500ms="a"'],
  [x.on('wheel', 'a').window().passive(false).throttle(), 'x-on:wheel.window.passive.false.throttle.250ms="a"'],
  [x.on('click', 'a').stop().self().once().capture().document(), 'x-on:click.stop.self.once.capture.document="a"'],
  [x.on('keyup', 'a').meta().alt().shift().key('/'), 'x-on:keyup.meta.alt.shift.slash="a"'],
  [x.model('a').lazy().blur().enter().boolean(), 'x-model.lazy.blur.enter.boolean="a"'],
  [x.model('a').trim().fill().unintrusive().parent(), 'x-model.trim.fill.unintrusive.parent="a"'],
  [x.html(raw('a')), 'x-html="a"'],
  [x.cloak(), 'x-cloak'],
  [x.ignore().self(), 'x-ignore.self'],
  [x.teleport('#a').append().prepend(), 'x-teleport.prepend="#a"'],
  [x.transition().duration(300).scale(90), `x-transition.duration.300ms.scale.90 class="${still}"`],
  [
    x.transition('leave').opacity().delay(5).origin('top left'),
    `x-transition:leave.opacity.delay.5ms.origin.top.left class="${still}"`,
  ],
  [x.transition('enter-start', 'blur'), 'x-transition:enter-start="blur"'],
  [x.transition('enter', 'transition'), `x-transition:enter="transition ${still}"`],
  [transitions.collapse.duration(90).min(20), `x-collapse.duration.90ms.min.20px class="${still}"`],
])('JSX and .with() write the same attribute: %#', async (directive, expected) => {
  expect(await render([<div {...directive} />, div().with(directive)])).toBe(`<div ${expected}></div>`.repeat(2))
})

test('false turns a valueless directive off', async () => {
  expect(await render(div().with(x.cloak(false), x.ignore(false), x.transition(false).scale()))).toBe('<div></div>')
})

test("a transition keeps the element's own classes, before or after it", async () => {
  const html = await render([<p class="a" {...x.transition()} />, <p {...transitions.collapse} class="a" />])
  expect(html.match(/class="a motion-reduce/g)).toHaveLength(2)
})

test('the builder sets each phase, and changes no preset', () => {
  const before = { ...transitions.fade }
  const built = transitions.fade
    .enter('a duration-1')
    .enterStart('b')
    .enterEnd('c')
    .leave('d')
    .leaveStart('e')
    .leaveEnd('f')

  expect({ ...built.duration(40, 30) }).toEqual({
    'x-transition:enter': `a duration-40 ${still}`,
    'x-transition:enter-start': 'b',
    'x-transition:enter-end': 'c',
    'x-transition:leave': `d duration-30 ${still}`,
    'x-transition:leave-start': 'e',
    'x-transition:leave-end': 'f',
  })
  expect({ ...transitions.fade }).toEqual(before)
})

test('what Alpine would misread is refused', async () => {
  expect(() => x.on('input').debounce(0.5)).toThrow('debounce() takes a whole number')
  expect(() => transitions.fade.duration(-1)).toThrow('duration() takes a whole number')
  expect(() => x.on('my-bigEvent')).toThrow('cannot use the name')
  expect(() => x.on('keydown').key('?')).toThrow('$event.key')
  await expect(render(<p {...x.html(js`${'<b>'}`)} />)).rejects.toThrow('Use x-text')
  await expect(render(<p x-html={js`${'<b>'}`} />)).rejects.toThrow('Use x-text')
})

describe('js', () => {
  const run = (code) => new Function(`return ${code}`)()
  const text = '"\'`*/ + fail() //'

  test.each([
    [() => js`'a ${text}'`, 'inside quotes'],
    [() => js`"a\" ${text}"`, 'inside quotes'],
    [() => js`'${js`a`}'`, 'inside quotes'],
    [() => js`\`a ${text}\``, 'inside a template string'],
    [() => js`\`\${{ a: 1 }.a} ${text}\``, 'inside a template string'],
    [() => js`a // ${text}`, 'inside a line comment'],
    [() => js`a /* ${text} */`, 'inside a comment'],
    [() => js`a = /[/]${text}/`, 'inside a regular expression'],
    [() => js`if (a) /${text}/.test(b)`, 'inside a regular expression'],
    [() => js`a + '`, 'ends inside quotes'],
    [() => js`a /*`, 'ends inside a comment'],
    [() => js`user.${text}`, 'part of a name'],
    [() => js`item${1}`, 'part of a name'],
    [() => js('a'), 'js is a template'],
  ])('refuses a value that could become code: %#', (make, message) => {
    expect(make).toThrow(message)
  })

  test.each([
    [js`"it's" + ${text}`, `it's${text}`],
    [js`/['"]\d/.source + ${text}`, `['"]\\d${text}`],
    [js`/* it's */ ${text}`, text],
    [js`\`a\${${text}}b\``, `a${text}b`],
    [js`(8) / ${2} / ${2}`, 2],
    [js`1-${-1}`, 2],
    [js`1 / ${Infinity}`, 0],
    [js`${5}.toFixed(1)`, '5.0'],
    [js`(() => ${{ a: 1 }})()`, { a: 1 }],
    [js`[...${[1]}, ${js`1 + ${1} // two`}]`, [1, 2]],
    [js`'a\nb'`, 'a\nb'],
  ])('reads the code around a value as JavaScript does: %#', (code, expected) => {
    expect(run(code)).toEqual(expected)
  })

  test('names the place of data that has no literal', () => {
    const circle = { items: [] }
    circle.items.push(circle)

    expect(() => js`${circle}`).toThrow('value.items[0] contains itself')
    expect(() => x.data({ user: { save() {} } })).toThrow('value.user.save is a function')
    expect(() => x.data({ page: div() })).toThrow('value.page is an instance of Markup')
  })

  test('refuses text that x-data would run as a hook', () => {
    expect(() => x.data({ init: 'go()' })).toThrow('value.init would be run as code')
    expect(() => js`${{ toJSON: () => ({ destroy: 'go()' }) }}`).toThrow('value.destroy would be run as code')
    expect(run(js`${{ item: { init: 'a' }, init: js`1` }}`)).toEqual({ item: { init: 'a' }, init: 1 })
  })
})
