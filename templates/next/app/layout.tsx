import type { ReactNode } from 'react'

export const metadata = { title: 'Notes' }

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body style={{ maxWidth: '32rem', margin: '3rem auto', font: '1rem/1.6 system-ui, sans-serif' }}>{children}</body>
    </html>
  )
}
