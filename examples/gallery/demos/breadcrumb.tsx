import { Breadcrumb } from 'kingpost/ui'

export function BreadcrumbDemo() {
  return (
    <Breadcrumb
      items={[
        { label: 'Gallery', href: '/' },
        { label: 'Navigation', href: '/navigation' },
        { label: 'Breadcrumb' },
      ]}
    />
  )
}
