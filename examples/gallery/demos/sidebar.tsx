import { Avatar, Badge, Icon, NavGroup, NavLink, Sidebar } from 'kingpost/ui'

export function SidebarDemo() {
  return (
    <div class="md:flex">
      <Sidebar brand="Console" label="Console" class="static md:h-96" action={<Avatar name="Design Team" size="sm" />}>
        <NavLink href="#home" current>
          <Icon name="house" /> Home
        </NavLink>
        <NavLink href="#inbox">
          <Icon name="inbox" /> Inbox <Badge class="ms-auto">4</Badge>
        </NavLink>
        <NavGroup label="Workspace">
          <NavLink href="#projects">
            <Icon name="folder" /> Projects
          </NavLink>
          <NavLink href="#settings">
            <Icon name="settings" /> Settings
          </NavLink>
        </NavGroup>
      </Sidebar>
      <p class="p-6 text-sm text-muted-foreground">The page goes here.</p>
    </div>
  )
}
