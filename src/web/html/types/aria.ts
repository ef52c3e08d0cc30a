import type { Booleanish, Numeric, Optional } from '../attribute-types.ts'

export interface AriaAttributes extends Optional<States> {
  role?: Role | `doc-${string}` | `graphics-${string}` | null | undefined
}

interface States {
  'aria-activedescendant': string
  'aria-atomic': Booleanish
  'aria-autocomplete': 'none' | 'inline' | 'list' | 'both'
  'aria-braillelabel': string
  'aria-brailleroledescription': string
  'aria-busy': Booleanish
  'aria-checked': Booleanish | 'mixed'
  'aria-colcount': Numeric
  'aria-colindex': Numeric
  'aria-colindextext': string
  'aria-colspan': Numeric
  'aria-controls': string
  'aria-current': Booleanish | 'page' | 'step' | 'location' | 'date' | 'time'
  'aria-describedby': string
  'aria-description': string
  'aria-details': string
  'aria-disabled': Booleanish
  'aria-errormessage': string
  'aria-expanded': Booleanish
  'aria-flowto': string
  'aria-haspopup': Booleanish | 'menu' | 'listbox' | 'tree' | 'grid' | 'dialog'
  'aria-hidden': Booleanish
  'aria-invalid': Booleanish | 'grammar' | 'spelling'
  'aria-keyshortcuts': string
  'aria-label': string
  'aria-labelledby': string
  'aria-level': Numeric
  'aria-live': 'off' | 'polite' | 'assertive'
  'aria-modal': Booleanish
  'aria-multiline': Booleanish
  'aria-multiselectable': Booleanish
  'aria-orientation': 'horizontal' | 'vertical'
  'aria-owns': string
  'aria-placeholder': string
  'aria-posinset': Numeric
  'aria-pressed': Booleanish | 'mixed'
  'aria-readonly': Booleanish
  'aria-relevant': string
  'aria-required': Booleanish
  'aria-roledescription': string
  'aria-rowcount': Numeric
  'aria-rowindex': Numeric
  'aria-rowindextext': string
  'aria-rowspan': Numeric
  'aria-selected': Booleanish
  'aria-setsize': Numeric
  'aria-sort': 'none' | 'ascending' | 'descending' | 'other'
  'aria-valuemax': Numeric
  'aria-valuemin': Numeric
  'aria-valuenow': Numeric
  'aria-valuetext': string
}

type Role =
  | 'alert'
  | 'alertdialog'
  | 'application'
  | 'article'
  | 'banner'
  | 'blockquote'
  | 'button'
  | 'caption'
  | 'cell'
  | 'checkbox'
  | 'code'
  | 'columnheader'
  | 'combobox'
  | 'comment'
  | 'complementary'
  | 'contentinfo'
  | 'definition'
  | 'deletion'
  | 'dialog'
  | 'document'
  | 'emphasis'
  | 'feed'
  | 'figure'
  | 'form'
  | 'generic'
  | 'grid'
  | 'gridcell'
  | 'group'
  | 'heading'
  | 'image'
  | 'img'
  | 'insertion'
  | 'link'
  | 'list'
  | 'listbox'
  | 'listitem'
  | 'log'
  | 'main'
  | 'mark'
  | 'marquee'
  | 'math'
  | 'menu'
  | 'menubar'
  | 'menuitem'
  | 'menuitemcheckbox'
  | 'menuitemradio'
  | 'meter'
  | 'navigation'
  | 'none'
  | 'note'
  | 'option'
  | 'paragraph'
  | 'presentation'
  | 'progressbar'
  | 'radio'
  | 'radiogroup'
  | 'region'
  | 'row'
  | 'rowgroup'
  | 'rowheader'
  | 'scrollbar'
  | 'search'
  | 'searchbox'
  | 'separator'
  | 'slider'
  | 'spinbutton'
  | 'status'
  | 'strong'
  | 'subscript'
  | 'suggestion'
  | 'superscript'
  | 'switch'
  | 'tab'
  | 'table'
  | 'tablist'
  | 'tabpanel'
  | 'term'
  | 'textbox'
  | 'time'
  | 'timer'
  | 'toolbar'
  | 'tooltip'
  | 'tree'
  | 'treegrid'
  | 'treeitem'
