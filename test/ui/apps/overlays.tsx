import { createApp, type MinLength } from 'kingpost'
import { x } from 'kingpost/alpine'
import { type Child, call, Form, refresh, target, toast } from 'kingpost/html'
import * as ui from 'kingpost/ui'

const { Accordion, AccordionItem, Button, Confirm, Dialog, Input, Menu, MenuItem, Popover, Tab, Tabs, Tooltip } = ui
const [slot, list] = [target('slot'), target('list')]
let drawn = 0

function Layout({ children }: { children: Child }) {
  return (
    <main class="p-20">
      <title>Overlays</title>
      <h1 id="drawn">{drawn++}</h1>
      <span id="redraw" {...call(redraw).on('redraw')} />
      {children}
      <Button {...call(another).append(slot)}>Another</Button>
      <div {...slot} />
    </main>
  )
}

const redraw = () => refresh()
const rename = (name: string & MinLength<3>) => toast(`Renamed to ${name}`)
const makeKey = () => <p>The key is 123</p>
const remove = (id: number) => toast(`Removed ${id}`)
const askToRemove = () => <Confirm open title="Really?" {...call(remove, 9)} />
const another = () => <Parts />
const editor = () => (
  <Dialog open title="Editor">
    <Renaming id="editing" />
  </Dialog>
)

function Renaming({ id }: { id?: string }) {
  return (
    <Form id={id} action={rename} submit="Save">
      <Input name="name" label="Name" />
      <Button command="close">Cancel</Button>
    </Form>
  )
}

const dialogs = () => (
  <>
    <Dialog
      trigger={
        <Tooltip text="Changes the name">
          <Button>Rename</Button>
        </Tooltip>
      }
      title="Renaming"
      description="Any name"
    >
      <Renaming />
    </Dialog>
    <Dialog trigger={<Button>Key</Button>} title="A key">
      <Form action={makeKey} submit="Make" />
    </Dialog>
    <Popover trigger={<Button>Quick</Button>}>
      <Renaming />
    </Popover>
    <ui.Sheet trigger={<Button>Sheet</Button>} title="Aside" />
    <Button {...call(editor)}>Edit</Button>
    <Button {...call(askToRemove)}>Ask</Button>
  </>
)

const welcome = () => <Dialog open title="Welcome" />

function Parts({ tab }: { tab?: string }) {
  return (
    <section>
      <Menu trigger={<Button>More</Button>}>
        <MenuItem {...call(remove, 1)}>Cut</MenuItem>
        <MenuItem disabled>Paste</MenuItem>
        <MenuItem href="#copied">Copy</MenuItem>
        <ui.Separator />
        <Confirm trigger={<MenuItem>Delete</MenuItem>} title="Delete it?" {...call(remove, 2)} />
      </Menu>
      <Tooltip text="A hint">
        <Button>Hinted</Button>
      </Tooltip>
      <Tabs label="Views" value={tab}>
        <Tab name="one" label="One">
          First
        </Tab>
        <Tab name="off" label="Off" disabled />
        <Tab name="two" label="Two">
          Second
        </Tab>
        <Tab name="three" label="Three">
          Third
        </Tab>
      </Tabs>
      <Accordion>
        <AccordionItem title="Upper" open>
          Above
        </AccordionItem>
        <AccordionItem title="Lower">Below</AccordionItem>
      </Accordion>
    </section>
  )
}

const parts = (tab?: string, dir?: 'ltr' | 'rtl') => (
  <div dir={dir}>
    <Parts tab={tab} />
  </div>
)

const rowsOf = (ids: number[]) =>
  ids.map((id) => (
    <li {...target('row', id)}>
      <Dialog trigger={<Button>Open {id}</Button>} title="Details">
        Row {id}
      </Dialog>
    </li>
  ))
const dropFirst = () => rowsOf([2, 3, 4])
const rows = () => (
  <ul {...list} {...call(dropFirst).on('drop').render(list)}>
    {rowsOf([1, 2, 3])}
  </ul>
)

const hiddenField = () => (
  <Form action={rename} submit="Save">
    <Tabs label="Steps">
      <Tab name="one" label="One" />
      <Tab name="two" label="Two">
        <Input name="name" label="Name" required />
      </Tab>
    </Tabs>
  </Form>
)

const toasts = () => (
  <div {...x.data()}>
    <ui.Toaster />
    <Button {...ui.showToast('<b>No</b>', 'error')}>Press</Button>
    <Button {...x.on('click', "$dispatch('toast', { text: 'Copied' })")}>Dispatch</Button>
    <Dialog trigger={<Button>Open</Button>} title="Modal">
      <Button {...ui.showToast('Refused', 'error')}>Try</Button>
    </Dialog>
  </div>
)

const links = () => (
  <ui.Navbar brand="Site" action={<Button {...ui.showToast('Pressed')}>Help</Button>}>
    <ui.NavLink href="/links">Here</ui.NavLink>
    <ui.NavLink href="/parts">There</ui.NavLink>
    <ui.NavLink href="#drawn">Top</ui.NavLink>
  </ui.Navbar>
)

export default createApp({
  pages: {
    '/dialogs': dialogs,
    '/welcome': welcome,
    '/parts': parts,
    '/rows': rows,
    '/hidden': hiddenField,
    '/toasts': toasts,
    '/links': links,
  },
  actions: { redraw, rename, makeKey, remove, askToRemove, another, editor, dropFirst },
  layout: Layout,
  csp: 'strict',
  translate: (text) => ({ Close: 'Shut' })[text],
})
