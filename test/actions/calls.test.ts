import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { setHidden, startSite, until } from './support.ts'

const site = await startSite()
const toasts = '#kingpost-toasts > *'

describe('the result of a call', () => {
  test.each([
    ['this', 'main > i', 'new'],
    ['replace', 'main > i, #box', 'new'],
    ['render', '#box > i', 'new'],
    ['append', '#list > i', ['middle', 'new']],
    ['prepend', '#list > i', ['new', 'middle']],
    ['remove', '#box, main > i', []],
    ['empty', '#box', ''],
    ['local', '.local', 'new'],
  ])('is placed by "%s"', async (button, selector, text) => {
    const page = await site.open('/placing')
    await page.press(button)
    await page.shows(selector, text)
  })

  test('updates several targets', async () => {
    const page = await site.open('/placing')
    await page.press('several')
    await page.shows('#box', 'own')
    await page.shows('#list > i', ['early', 'middle', 'last'])
    await page.shows('.unnamed', 'inside')
    await page.shows('ul > *', ['replaced', ''])
  })

  test.each(['drop', 'missing'])('goes nowhere with "%s", and the other updates still happen', async (button) => {
    const page = await site.open('/placing')
    await page.press(button)
    await page.shows('.unnamed', 'inside')
    expect(await page.getByText('own').count()).toBe(0)
    expect(await page.getByText(button, { exact: true }).count()).toBe(1)
  })

  test('still updates other targets when its own has gone meanwhile', async () => {
    const page = await site.open('/placing')
    await site.api('hold')
    await page.press('slowly')
    await page.press('wipe')
    await page.shows('#box', [])
    await site.api('release')
    await page.shows('.unnamed', 'updated')
  })
})

describe('bound arguments', () => {
  test('keep their types, and carry only declared fields', async () => {
    const page = await site.open('/placing')
    const token = JSON.parse(await page.getByText('kinds').getAttribute('hx-vals'))._bound
    const values = token.split('.').slice(1, -6)
    expect(values.map((each) => Buffer.from(each.slice(1), 'base64url') + each).join()).toMatch(/^(?!.*hidden).*Ada/s)

    await page.press('kinds')
    await page.shows('#box', '1970-01-01T00:00:00.000Z 18446744073709551617 {"name":"Ada"} a,b undefined')
    await page.press('total')
    await page.shows('#box', '1+2+3')
  })

  test('are completed by included fields, which cannot override them', async () => {
    const page = await site.open('/fields')
    await page.press('include')
    await page.shows('#box', '10+2')
    await page.press('in form')
    await page.shows('#box', '10+3')
  })

  test("are all that a button sends, without its form's fields", async () => {
    const page = await site.open('/fields')
    const [request] = await Promise.all([page.waitForRequest(/actions\.pay/), page.press('closed')])
    expect([...new URLSearchParams(request.postData()).keys()]).toEqual(['_bound'])
    await page.shows('#box', '10+undefined')
  })
})

describe('a call is made', () => {
  test('on load, on any event, on coming into view, and by a link', async () => {
    const page = await site.open('/events')
    await page.shows('#loaded', 'loaded')
    await page.hover('#hover')
    await page.shows('#hover', 'hovered')
    await page.press('anchor')
    await page.shows('#box', 'linked')

    await page.shows('#far', '')
    await page.locator('output').scrollIntoViewIfNeeded()
    await page.shows('#far', 'seen')
  })

  test('by the innermost element that a click is for, and not by those around it', async () => {
    const page = await site.open('/nested')
    for (const text of ['button', 'tick', 'send', 'listener']) {
      await page.press(text)
      await page.settled()
    }
    await until(() => site.ran()).toEqual(['inner', 'true', 'sent', 'outer'])
  })

  test('once for a burst of typing, which keeps its focus', async () => {
    const page = await site.open('/fields')
    await page.focus('#typed')
    await page.evaluate(() => [...'milk'].map((letter) => document.execCommand('insertText', false, letter)))
    await page.shows('#box', 'milk')
    expect([await site.ran(), await page.focused()]).toEqual([['milk'], 'typed'])
  })

  test('by a select, and by a file input for the same file twice', async () => {
    const page = await site.open('/fields')
    await page.selectOption('select', 'two')
    await page.shows('#box', 'two')

    await page.setInputFiles('#file', { name: 'é.txt', mimeType: 'text/plain', buffer: Buffer.from('abc') })
    await page.shows('#list > i', ['middle', 'é.txt 3'])
    expect(await page.inputValue('#file')).toBe('')
  })

  test('by a form as it is typed in, which only a submit clears', async () => {
    const page = await site.open('/fields')
    await page.locator('#search [name=text]').pressSequentially('milk')
    await page.shows('#box', 'milk')
    await page.settled()
    expect(await page.inputValue('#search [name=text]')).toBe('milk')

    await page.fill('#send [name=text]', 'eggs')
    await page.click('#send button')
    await page.shows('#box', 'eggs')
    await until(() => page.inputValue('#send [name=text]')).toBe('')
  })

  test('again and again, except in a hidden tab', async () => {
    const page = await site.open('/polling')
    await page.shows('p', 'first')
    await setHidden(page, true)
    await page.evaluate(async () => {
      for (let ticks = 0; ticks < 3; ticks++)
        await new Promise((resolve) => document.querySelector('p').addEventListener('every', resolve, { once: true }))
      window.requests = 0
      document.addEventListener('htmx:before:request', () => window.requests++)
      await new Promise((resolve) => document.querySelector('p').addEventListener('every', resolve, { once: true }))
    })
    expect(await page.evaluate('requests')).toBe(0)

    await site.api('set', 'second')
    await setHidden(page, false)
    await page.shows('p', 'second')
  })

  test('only if the visitor confirms', async () => {
    const page = await site.open('/placing')
    const asked = []
    page.on('dialog', (dialog) => (asked.push(dialog.message()) === 1 ? dialog.dismiss() : dialog.accept()))

    await page.press('confirm')
    await page.press('confirm')
    await page.shows('#box', 'sure')
    expect([asked, await site.ran()]).toEqual([['Sure?', 'Sure?'], ['sure']])
  })
})

describe('while a call is in flight', () => {
  test('its element shows it, and further clicks do nothing', async () => {
    const page = await site.open('/placing')
    const button = page.getByText('append')
    const look = () => button.evaluate((element) => [element.ariaBusy, getComputedStyle(element).cursor])

    await site.api('hold')
    await button.click()
    await button.click()
    expect(await look()).toEqual(['true', 'progress'])

    await site.api('release')
    await until(look).toEqual([null, 'default'])
    await page.press('local')
    await page.shows('.local', 'new')
    await page.shows('#list > i', ['middle', 'new'])
  })

  test('the second half of a double click does not remove the next row', async () => {
    const page = await site.open('/placing')
    await page.getByLabel('a b').click()
    await page.shows('li', ['', ''])
    await page.mouse.down({ clickCount: 2 })
    await page.mouse.up({ clickCount: 2 })

    await page.press('render')
    await page.shows('#box', 'new')
    expect(await site.ran()).toEqual(['saved a b', 'new'])
  })

  test('repeats() makes a call for every click', async () => {
    const page = await site.open('/placing')
    await page.getByText('repeats').click({ clickCount: 3 })
    await page.shows('#list > i', ['middle', 'again', 'again', 'again'])
  })
})

describe('an action', () => {
  test('raises toasts, with or without markup', async () => {
    const page = await site.open('/effects')
    await page.press('praise')
    await page.shows(toasts, 'Well done.')
    await page.shows('#box', 'old')

    await page.press('scold')
    await page.shows('[role=alert]', 'Not so.')
    await page.shows('#box', 'scolded')
    await page.getByRole('alert').getByLabel('Dismiss').click()
    await page.shows('[role=alert]', [])
  })

  test('redirects, and its toast shows on the next page', async () => {
    const page = await site.open('/effects')
    await page.press('leave')
    await page.waitForURL('**/sign-in')
    await page.shows(toasts, 'Goodbye.')
  })

  test('reloads the page', async () => {
    const page = await site.open('/effects')
    await Promise.all([page.waitForEvent('load'), page.press('again')])
    await page.shows(toasts, 'Again.')
  })

  test('refreshes the page, which keeps its typed text and does not run its scripts again', async () => {
    const page = await site.open('/effects')
    await page.fill('#draft', 'typed')
    await site.api('set', 'second')
    await page.press('afresh')
    await page.shows('output', 'second')
    expect([await page.inputValue('#draft'), await page.evaluate('runs')]).toEqual(['typed', 1])
  })

  test('sends a download under its name', async () => {
    const page = await site.open('/effects')
    const [download] = await Promise.all([page.waitForEvent('download'), page.press('download')])
    expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
      'résumé 中.pdf',
      'content',
    ])
    await page.shows('#box', 'old')
  })

  test('fires an event, which bubbles once and reaches a call anywhere on the page', async () => {
    const page = await site.open('/effects')
    await page.evaluate(() => {
      window.heard = []
      addEventListener('saved', ({ target, detail }) => heard.push([target.textContent, detail]))
    })
    await page.press('announce')
    await page.shows('#listener', 'heard')
    expect(await page.evaluate('heard')).toEqual([['announce', { at: '1970-01-01T00:00:00.000Z' }]])
  })

  test('is followed by the effects of after(), only if it succeeds', async () => {
    const page = await site.open('/effects')
    await page.press('after failing')
    await page.shows(toasts, 'No, thank you.')
    await page.shows('#box', 'old')

    await site.api('set', 'second')
    await page.press('after')
    await page.shows('output', 'second')
    await page.shows(toasts, ['No, thank you.', 'Saved.'])
  })
})

describe('a failure', () => {
  test.each([
    ['a 500', 'crash', {}, /^(?!.*password).*request/i],
    ["a proxy's 502", 'scold', { isBroken: true }, /^Something went wrong/],
    ['a lost connection', 'scold', { isOffline: true }, /cannot be reached/],
  ])('such as %s is a toast, and the call can be made again', async (_, button, trouble, text) => {
    const page = await site.open('/effects')
    Object.assign(site, trouble)
    await page.press(button)
    await page.shows('[role=alert]', expect.stringMatching(text))
    await page.shows('#box', 'old')

    Object.assign(site, { isBroken: false, isOffline: false })
    await page.settled()
    await page.press('scold')
    await page.shows('#box', 'scolded')
  })

  test.each(['guarded', 'praise'])('of the session leads from "%s" to the sign-in page', async (button) => {
    const page = await site.open('/enter/ada?to=/effects?tab=1')
    await page.context().clearCookies()
    await page.press(button)
    await page.shows('h1', 'Sign in')
    expect(page.path()).toBe('/sign-in?next=%2Feffects%3Ftab%3D1')
  })

  test('puts a box or a radio button back to what the server last took', async () => {
    const page = await site.open('/fields')
    for (const control of ['#tick', '#yes']) await page.click(control)
    await page.settled()
    await site.api('set', 'locked')

    for (const control of ['#tick', '#no']) await page.click(control)
    await page.settled()
    expect(await site.ran()).toEqual(['true', 'true', 'false', 'false'])
    expect([await page.isChecked('#tick'), await page.isChecked('#yes')]).toEqual([true, true])
  })
})

describe('a morph', () => {
  test('keeps the focus, the caret and the text of a field that is being typed in', async () => {
    const page = await site.open('/panel')
    for (const [count, field] of [
      ['1', '#name'],
      ['2', 'textarea'],
    ]) {
      await site.api('hold')
      await page.press('next')
      await page.fill(field, 'tyed')
      await page.locator(field).evaluate((element) => element.setSelectionRange(2, 2))
      await site.api('release')
      await page.shows('output', count)

      await page.keyboard.type('p')
      expect(await page.inputValue(field)).toBe('typed')
    }
  })

  test('leaves a dialog and a details open, and usable', async () => {
    const page = await site.open('/panel')
    await page.press('More')
    await page.locator('dialog').evaluate((dialog) => dialog.showModal())
    for (const count of ['1', '2']) {
      await page.press('in dialog')
      await page.shows('output', count)
    }
    expect(await page.locator('dialog:modal, details[open]').count()).toBe(2)

    await page.keyboard.press('Escape')
    await page.press('next')
    await page.shows('output', '3')
  })
})

describe('after a swap', () => {
  test('new classes have their rules, and old ones keep their order', async () => {
    const page = await site.open('/styled')
    const style = (selector, name) => page.locator(selector).evaluate((each, key) => getComputedStyle(each)[key], name)
    await page.press('padded')
    await page.shows('#slot', 'padded')
    expect([await style('#slot p', 'margin'), await style('section', 'padding')]).toEqual(['148px', '32px'])
  })

  test('a new autofocus field has the focus', async () => {
    const page = await site.open('/styled')
    await page.press('edit')
    await until(page.focused).toBe('editor')
  })

  test('the focus of a removed row is on the next', async () => {
    const page = await site.open('/placing')
    await page.getByLabel('c', { exact: true }).press('Enter')
    await until(page.focused).toBe('row-d')
  })
})

describe('hx', () => {
  test('asks for a page as a part, and Back and forward show whole pages', async () => {
    const page = await site.open('/direct')
    await page.press('get')
    await page.shows('#box', 'partial button#asker')
    expect(page.path()).toBe('/part?n=1')

    await page.goBack()
    await page.shows('#box', 'old')
    await page.goForward()
    await page.shows('body > #part', 'whole')
  })

  test('sets the headers of a reply', async () => {
    const page = await site.open('/direct')
    await page.evaluate(() => addEventListener('told', ({ detail }) => Object.assign(window, { told: detail.text })))
    await page.press('reply')
    await page.shows('#list > i', ['middle', 'partial button'])
    await until(() => page.evaluate('window.told')).toBe('é中')
  })

  test('leaves the target and the address alone on a failure, and shows JSON as text', async () => {
    const page = await site.open('/direct')
    await page.press('failing')
    await page.shows('[role=alert]', 'No part.')
    await page.settled()
    expect([page.path(), await page.textContent('#box')]).toEqual(['/direct', 'old'])

    await page.press('json')
    await page.shows('#box', '"<b>bold</b>"')
  })
})

test.each([
  ['unregistered', /call\(\) was given unregistered, which is not registered\. Put it under actions/],
  ['query', /plainQuery, which is a query of the API/],
  ['markup', /save is a function of the API, so it returns no markup/],
  ['argument', /passes an invalid argument to actions.short: text/],
  ['incomplete', /call\(\) on a <button> does not pass text to actions.say/],
  ['id', /both the target box and another id/],
])('the mistake "%s" stops the render, and the log says what to do', async (name, message) => {
  expect((await site.server.send(`/mistakes/${name}`)).status).toBe(500)
  await site.server.waitFor(message)
})
