import { render } from 'kingpost/html'
import { Icon } from 'kingpost/ui'
import { expect, test } from 'vitest'

test('an icon is inlined under its name or a former one, and is hidden unless it has a label', async () => {
  expect(await render(<Icon name="check" />)).toMatch(/aria-hidden="true".*<path d="M20 6 9 17l-5-5"\/><\/svg>$/)
  expect(await render(<Icon name="home" />)).toBe(await render(<Icon name="house" />))
  expect(await render(<Icon name="x" label="Failed" />)).toContain('role="img" aria-label="Failed"')
})

test('an icon renders with no server and no style, and passes on class and attributes', async () => {
  const html = await render(<Icon name="check" class="mine" data-own="yes" />)

  expect(html).toMatch(/ class="[^"]*\bmine"/)
  expect(html).toContain(' data-own="yes"')
  expect(html).not.toContain(' style=')
})

test('an unknown icon is named', async () => {
  await expect(render(<Icon name="chek" />)).rejects.toThrow(/"chek", which Lucide does not have/)
})
