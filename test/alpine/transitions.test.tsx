import { transitions, x } from 'kingpost/alpine'
import { describe, expect, test } from 'vitest'
import { builds, startShowing } from './support.tsx'

const show = await startShowing()

const faded = { opacity: '0' }
const effects = {
  fade: faded,
  scale: { ...faded, scale: '0.95' },
  zoom: { ...faded, scale: '0.5' },
  rotate: { ...faded, rotate: '-90deg' },
}

/** A transition, how it looks when hidden, and its milliseconds in and out. */
const cases = {
  ...Object.fromEntries(
    Object.entries(effects).flatMap(([name, hidden]) => [
      [name, [transitions[name], hidden, 200, 150]],
      [`${name}In`, [transitions[`${name}In`], hidden, 200, 0]],
      [`${name}Out`, [transitions[`${name}Out`], hidden, 0, 150]],
    ]),
  ),
  slideUp: [transitions.slideUp, { ...faded, translate: '0px 16px' }, 200, 150],
  slideDown: [transitions.slideDown, { ...faded, translate: '0px -16px' }, 200, 150],
  slideLeft: [transitions.slideLeft, { ...faded, translate: '16px' }, 200, 150],
  slideRight: [transitions.slideRight, { ...faded, translate: '-16px' }, 200, 150],
  slideFromTop: [transitions.slideFromTop, { translate: '0px -100%' }, 300, 200],
  slideFromRight: [transitions.slideFromRight, { translate: '100%' }, 300, 200],
  slideFromBottom: [transitions.slideFromBottom, { translate: '0px 100%' }, 300, 200],
  slideFromLeft: [transitions.slideFromLeft, { translate: '-100%' }, 300, 200],
  collapse: [transitions.collapse, { height: '0px' }, 200, 200],
  custom: [
    transitions.custom.enterStart('scale-150').leaveEnd('scale-150').duration(321, 234),
    { scale: '1.5' },
    321,
    234,
  ],
  mixed: [{ ...transitions.fadeIn.duration(250), ...transitions.fadeOut }, faded, 250, 150],
  alpine: [x.transition().duration(300).scale(90), { transform: 'scale(0.9)' }, 300, 300],
}

const markup = (
  <main {...x.data({ open: false })}>
    {Object.entries(cases).map(([name, [transition]]) => (
      <div id={name} class={name !== 'alpine' && 'opacity-75'} {...x.show('open')} {...transition}>
        Text
      </div>
    ))}
  </main>
)

/** Runs in the page. It gives what the browser animated on each element, once all are shown or all are hidden. */
async function toggle(open) {
  const boxes = [...document.querySelectorAll('div')]
  const seen = Object.fromEntries(boxes.map(({ id }) => [id, { hidden: {}, duration: 0 }]))
  const frame = () => new Promise(requestAnimationFrame)

  // Alpine ends a transition by a timer, so on a busy machine it may be over before the next frame.
  const observer = new MutationObserver(() => {
    for (const { effect, transitionProperty } of document.getAnimations()) {
      const record = seen[effect.target.id]
      const [from, to] = effect.getKeyframes().map((keyframe) => keyframe[transitionProperty])
      record.hidden[transitionProperty] = open ? (record.hidden[transitionProperty] ?? from) : to
      record.duration ||= Math.round(effect.getTiming().duration)
    }
  })
  observer.observe(document.body, { subtree: true, attributes: true })

  Alpine.$data(boxes[0]).open = open
  do await frame()
  while (
    document.getAnimations().length > 0 ||
    boxes.some((box) => box._x_transitioning || box.checkVisibility() !== open)
  )
  observer.disconnect()
  return seen
}

const expected = (way) =>
  Object.fromEntries(
    Object.entries(cases).map(([name, [, hidden, ...durations]]) => [
      name,
      durations[way] ? { hidden, duration: durations[way] } : { hidden: {}, duration: 0 },
    ]),
  )

test('every preset is tried', () => {
  expect(Object.keys(transitions).filter((name) => !(name in cases))).toEqual([])
})

describe.each(builds)('under the %s build', (build) => {
  test('each moves what it says, for as long as it says, and leaves no class behind', async () => {
    const page = await show(build, markup)
    const classes = () => page.$$eval('div', (boxes) => boxes.map((box) => box.className))
    const before = await classes()

    expect(await page.evaluate(toggle, true)).toEqual(expected(0))
    expect(await classes()).toEqual(before)
    expect(await page.evaluate(toggle, false)).toEqual(expected(1))
  })

  test('nothing moves for a user who prefers reduced motion', async () => {
    const page = await show(build, markup)
    await page.emulateMedia({ reducedMotion: 'reduce' })

    expect(await page.evaluate(toggle, true)).toEqual(expected('neither'))
    expect(await page.evaluate(toggle, false)).toEqual(expected('neither'))
  })
})
