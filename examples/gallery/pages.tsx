import { type Context, type Failure, fail } from 'kingpost'
import { type Child, link, navigation } from 'kingpost/html'
import { Card, Container, Grid, Icon, NavGroup, NavLink, Sidebar, Stack, type TableQuery } from 'kingpost/ui'
import { type Demo, type Section, sections } from './sections.ts'
import { Source } from './source.tsx'
import { ThemeControls, themeOf } from './themes.tsx'

const groups = ['Components', 'Style'] as const

export function homePage(): Child {
  return (
    <Shell title="The Kingpost kit" summary="Every component, transition and theme, beside the file that draws it.">
      {groups.map((group) => (
        <Stack as="section">
          <h2 class="text-lg font-semibold tracking-tight">{group}</h2>
          <Grid class={group === 'Style' ? 'sm:grid-cols-1 lg:grid-cols-3' : 'xl:grid-cols-4'}>
            {sections.filter((each) => each.group === group).map(SectionCard)}
          </Grid>
        </Stack>
      ))}
    </Shell>
  )
}

export function sectionPage({ section: path, ...query }: TableQuery & { section: string }): Child | Failure {
  const section = sections.find((each) => each.path === path)
  if (!section) return fail('NOT_FOUND')

  return (
    <Shell title={section.title} summary={section.summary}>
      {section.demos.map((demo) => (
        <Exhibit demo={demo} query={query} />
      ))}
    </Shell>
  )
}

function Shell({ title, summary, children }: { title: string; summary: string; children: Child }, ctx: Context): Child {
  const brand = (
    <a href={link(homePage)} class="flex items-center gap-2 rounded-md tracking-tight">
      <span class="grid size-7 place-items-center rounded-md bg-primary text-primary-foreground">
        <Icon name="tent" />
      </span>
      Kingpost
    </a>
  )

  return (
    <html lang="en" data-theme={themeOf(ctx)} class="scroll-pt-20">
      <head>
        <title>{title}</title>
        <link rel="icon" href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>" />
      </head>
      <body class="antialiased md:flex" {...navigation()}>
        <Sidebar brand={brand} action={<ThemeControls />}>
          {groups.map((group) => (
            <NavGroup label={group}>{sections.filter((each) => each.group === group).map(SectionLink)}</NavGroup>
          ))}
        </Sidebar>
        <Container as="main" size="xl" class="py-8 md:px-10 md:py-12">
          <Stack gap={8} class="md:gap-12">
            <Stack gap={2}>
              <h1 class="text-3xl font-semibold tracking-tight outline-hidden">{title}</h1>
              <p class="text-muted-foreground">{summary}</p>
            </Stack>
            {children}
          </Stack>
        </Container>
      </body>
    </html>
  )
}

function SectionLink({ path, icon, title }: Section): Child {
  return (
    <NavLink href={link(sectionPage, { section: path })}>
      <Icon name={icon} /> {title}
    </NavLink>
  )
}

function SectionCard({ path, icon, title, summary }: Section): Child {
  const heading = (
    <a href={link(sectionPage, { section: path })} class="after:absolute after:inset-0">
      {title}
    </a>
  )

  return (
    <Card
      title={heading}
      level={3}
      action={<Icon name={icon} class="size-5 text-muted-foreground" />}
      class="relative gap-2 p-5 transition-colors hover:bg-muted/50"
    >
      <p class="text-sm text-muted-foreground">{summary}</p>
    </Card>
  )
}

function Exhibit({ demo, query }: { demo: Demo; query: TableQuery }): Child {
  const { title, note, room } = demo

  return (
    <Stack as="section" id={title.toLowerCase().replaceAll(' ', '-')}>
      <Stack gap={1}>
        <h2 class="text-lg font-semibold tracking-tight">{title}</h2>
        <p class="text-sm text-muted-foreground">{note}</p>
      </Stack>
      <div
        class={[
          'grid grid-cols-1 divide-y overflow-clip rounded-xl border',
          (room === undefined || room === 'small') && 'xl:grid-cols-2 xl:divide-x xl:divide-y-0',
        ]}
      >
        <div
          class={[
            'grid min-h-32 grid-cols-1 content-center',
            room !== 'page' && 'p-4 sm:p-8',
            room === 'small' && 'justify-items-center',
          ]}
        >
          <demo.show query={query} />
        </div>
        <Source of={demo.show} />
      </div>
    </Stack>
  )
}
