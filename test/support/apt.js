import { execFileSync, spawnSync } from 'node:child_process';

/** Installs the Debian packages that are missing, without starting any service of theirs. */
export function installPackages(...names) {
  const isInstalled = (name) => spawnSync('dpkg', ['--status', name]).stdout?.includes('ok installed');
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  const asRoot = process.getuid() === 0 ? [] : ['sudo'];
  // Test files run side by side, and apt takes one at a time.
  const apt = (...args) => {
    const [command, ...rest] = [
      'flock',
      '/etc/apt',
      ...asRoot,
      'env',
      'DEBIAN_FRONTEND=noninteractive',
      'RUNLEVEL=1',
      'apt-get',
      ...args,
    ];
    execFileSync(command, rest, { stdio: 'pipe' });
  };
  const patiently = ['-o', 'DPkg::Lock::Timeout=600'];
  try {
    apt('install', ...patiently, '-y', '--no-install-recommends', ...missing);
  } catch {
    apt('update');
    apt('install', ...patiently, '-y', '--no-install-recommends', ...missing);
  }
}
