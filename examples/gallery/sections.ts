import type { Child } from 'kingpost/html'
import type { IconName, TableQuery } from 'kingpost/ui'
import { AccordionDemo } from './demos/accordion.tsx'
import { AlertDemo } from './demos/alert.tsx'
import { AnimationsDemo } from './demos/animations.tsx'
import { AreaChartDemo } from './demos/area-chart.tsx'
import { AvatarDemo } from './demos/avatar.tsx'
import { BadgeDemo } from './demos/badge.tsx'
import { BarChartDemo } from './demos/bar-chart.tsx'
import { BreadcrumbDemo } from './demos/breadcrumb.tsx'
import { ButtonDemo } from './demos/button.tsx'
import { CardDemo } from './demos/card.tsx'
import { ComboboxDemo, findZones } from './demos/combobox.tsx'
import { ConfirmDemo, deleteProject } from './demos/confirm.tsx'
import { ContainerDemo } from './demos/container.tsx'
import { DialogDemo, renameProject } from './demos/dialog.tsx'
import { EmptyStateDemo } from './demos/empty-state.tsx'
import { createProject, FormDemo } from './demos/form.tsx'
import { GridDemo } from './demos/grid.tsx'
import { IconDemo } from './demos/icon.tsx'
import { InputDemo } from './demos/input.tsx'
import { LineChartDemo } from './demos/line-chart.tsx'
import { LoadingDemo } from './demos/loading.tsx'
import { MenuDemo } from './demos/menu.tsx'
import { MoneyDemo } from './demos/money.tsx'
import { NavbarDemo } from './demos/navbar.tsx'
import { PaginationDemo } from './demos/pagination.tsx'
import { PlainTableDemo } from './demos/plain-table.tsx'
import { PopoverDemo } from './demos/popover.tsx'
import { ProgressDemo } from './demos/progress.tsx'
import { RadioGroupDemo } from './demos/radio-group.tsx'
import { SeparatorDemo } from './demos/separator.tsx'
import { ServerDialogDemo, showTime } from './demos/server-dialog.tsx'
import { SheetDemo } from './demos/sheet.tsx'
import { SidebarDemo } from './demos/sidebar.tsx'
import { SliderDemo } from './demos/slider.tsx'
import { SparklineDemo } from './demos/sparkline.tsx'
import { StackDemo } from './demos/stack.tsx'
import { SwitchDemo, setAlerts } from './demos/switch.tsx'
import { actOnInvoice, TableDemo } from './demos/table.tsx'
import { TabsDemo } from './demos/tabs.tsx'
import { ThemesDemo } from './demos/themes.tsx'
import { greet, ToastDemo } from './demos/toast.tsx'
import { TooltipDemo } from './demos/tooltip.tsx'
import { TransitionsDemo } from './demos/transitions.tsx'

export interface Section {
  path: string
  title: string
  icon: IconName
  group: 'Components' | 'Style'
  summary: string
  demos: Demo[]
}

export interface Demo {
  title: string
  note: string
  /** A function that one file in demos/ exports. That file is shown as its source. */
  show: (props: { query: TableQuery }) => Child
  /** `small` is centred, `wide` has its source below it, and `page` has no margin either. Default: half the width. */
  room?: 'small' | 'wide' | 'page'
}

/** The functions that the demos call. */
export const actions = {
  createProject,
  setAlerts,
  findZones,
  actOnInvoice,
  renameProject,
  showTime,
  deleteProject,
  greet,
}

export const sections: Section[] = [
  {
    path: 'layout',
    title: 'Layout',
    icon: 'layout-grid',
    group: 'Components',
    summary: 'What puts the other parts in their places.',
    demos: [
      { title: 'Stack', show: StackDemo, note: 'A column or a row, with a gap.' },
      { title: 'Grid', show: GridDemo, note: 'Equal columns, and fewer of them on a narrow screen.' },
      { title: 'Container', show: ContainerDemo, note: 'The width of a page.' },
      { title: 'Card', show: CardDemo, note: 'A surface for one subject.' },
      { title: 'Separator', show: SeparatorDemo, note: 'A line, across or down.' },
    ],
  },
  {
    path: 'basics',
    title: 'Basics',
    icon: 'shapes',
    group: 'Components',
    summary: 'Small parts that need no script and no server.',
    demos: [
      { title: 'Button', show: ButtonDemo, note: 'With an href, it is a link.' },
      { title: 'Badge', show: BadgeDemo, note: 'A status or a count.', room: 'small' },
      { title: 'Alert', show: AlertDemo, note: 'A message that stands out.' },
      { title: 'Avatar', show: AvatarDemo, note: 'A picture, or else the initials.', room: 'small' },
      {
        title: 'Icon',
        show: IconDemo,
        note: 'Any of Lucide, by a typed name. Only those in use are sent.',
        room: 'small',
      },
    ],
  },
  {
    path: 'forms',
    title: 'Forms',
    icon: 'text-cursor-input',
    group: 'Components',
    summary: 'Native controls, which a function takes by name.',
    demos: [
      { title: 'Form', show: FormDemo, note: 'Send it empty to see the errors, which come from the types.' },
      { title: 'Input and label', show: InputDemo, note: 'With a label of its own, or one that you place.' },
      { title: 'Radio group', show: RadioGroupDemo, note: 'A few options, all in sight.', room: 'small' },
      { title: 'Switch', show: SwitchDemo, note: 'A setting that is on or off.', room: 'small' },
      { title: 'Slider', show: SliderDemo, note: 'A number in a range.' },
      { title: 'Money', show: MoneyDemo, note: 'Amounts in whole cents, which are never rounded.' },
      { title: 'Combobox', show: ComboboxDemo, note: 'It searches through a function on the server.' },
    ],
  },
  {
    path: 'tables',
    title: 'Tables',
    icon: 'table',
    group: 'Components',
    summary: 'Typed columns, sorted, filtered and paged on the server.',
    demos: [
      {
        title: 'Table',
        show: TableDemo,
        note: 'Its state is in the address, so it can be shared, and works with no script.',
        room: 'wide',
      },
      { title: 'Plain table', show: PlainTableDemo, note: 'With no query, it shows its rows as they are.' },
    ],
  },
  {
    path: 'charts',
    title: 'Charts',
    icon: 'chart-line',
    group: 'Components',
    summary: 'SVG that the server draws, with no script.',
    demos: [
      { title: 'Line', show: LineChartDemo, note: 'Dates make a time axis. Point at it to see the values.' },
      { title: 'Area', show: AreaChartDemo, note: 'Numbers make a linear axis.' },
      { title: 'Bar', show: BarChartDemo, note: 'Text makes categories. A negative value hangs below zero.' },
      { title: 'Sparkline', show: SparklineDemo, note: 'A trend beside a figure.', room: 'small' },
    ],
  },
  {
    path: 'navigation',
    title: 'Navigation',
    icon: 'compass',
    group: 'Components',
    summary: 'Ways around a page and a site.',
    demos: [
      { title: 'Tabs', show: TabsDemo, note: 'The arrow keys move between them.' },
      { title: 'Accordion', show: AccordionDemo, note: 'To open one item closes the others.' },
      { title: 'Breadcrumb', show: BreadcrumbDemo, note: 'The way to this page.', room: 'small' },
      { title: 'Pagination', show: PaginationDemo, note: 'Plain links.', room: 'small' },
      { title: 'Navbar', show: NavbarDemo, note: 'On a phone, the links are behind a button.', room: 'page' },
      { title: 'Sidebar', show: SidebarDemo, note: 'On a phone, it becomes a bar.', room: 'page' },
    ],
  },
  {
    path: 'overlays',
    title: 'Overlays',
    icon: 'layers',
    group: 'Components',
    summary: 'What opens above the page, and stays open through an update.',
    demos: [
      { title: 'Dialog', show: DialogDemo, note: 'A form in it closes it on success.', room: 'small' },
      {
        title: 'Dialog from an action',
        show: ServerDialogDemo,
        note: 'It opens by itself, and is gone once closed.',
        room: 'small',
      },
      { title: 'Confirm', show: ConfirmDemo, note: 'The call is made only if the visitor agrees.', room: 'small' },
      { title: 'Sheet', show: SheetDemo, note: 'A dialog from any edge.' },
      { title: 'Menu', show: MenuDemo, note: 'Use the arrow keys, or type the start of an item.', room: 'small' },
      { title: 'Popover', show: PopoverDemo, note: 'A panel that leaves the page usable.', room: 'small' },
      { title: 'Tooltip', show: TooltipDemo, note: 'It shows for the pointer and for the keyboard.', room: 'small' },
    ],
  },
  {
    path: 'feedback',
    title: 'Feedback',
    icon: 'message-square-dot',
    group: 'Components',
    summary: 'What is under way, and how it went.',
    demos: [
      { title: 'Progress', show: ProgressDemo, note: 'With no value, the amount is unknown.' },
      { title: 'Skeleton and spinner', show: LoadingDemo, note: 'For what is still on its way.' },
      { title: 'Empty state', show: EmptyStateDemo, note: 'For a list with nothing in it.' },
      { title: 'Toast', show: ToastDemo, note: 'An error stays until it is dismissed.', room: 'small' },
    ],
  },
  {
    path: 'themes',
    title: 'Themes',
    icon: 'palette',
    group: 'Style',
    summary: 'Six presets, each in light and dark.',
    demos: [
      {
        title: 'Presets',
        show: ThemesDemo,
        note: 'The theme menu puts the whole gallery in any of them.',
        room: 'wide',
      },
    ],
  },
  {
    path: 'transitions',
    title: 'Transitions',
    icon: 'blend',
    group: 'Style',
    summary: 'How an element comes and goes with x.show().',
    demos: [
      {
        title: 'Presets',
        show: TransitionsDemo,
        note: 'Press a name to hide its square, and again to show it.',
        room: 'wide',
      },
    ],
  },
  {
    path: 'animations',
    title: 'Animations',
    icon: 'sparkles',
    group: 'Style',
    summary: 'Keyframes, each as a class that starts with animate-.',
    demos: [
      {
        title: 'Classes',
        show: AnimationsDemo,
        note: 'Press a name to play it. Press again to stop an endless one.',
        room: 'wide',
      },
    ],
  },
]
