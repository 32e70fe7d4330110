// Fetches Java libraries with Maven, from whichever repository it is set up to use.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rowrace', 'maven');

function elements(coordinate) {
  const names = ['groupId', 'artifactId', 'version'];
  return coordinate
    .split(':')
    .map((part, i) => `<${names[i]}>${part}</${names[i]}>`)
    .join('');
}

function projectFile(artifacts, without) {
  const exclusions = without.map((coordinate) => `<exclusion>${elements(coordinate)}</exclusion>`).join('');
  const dependencies = artifacts.map(
    (coordinate) => `<dependency>${elements(coordinate)}<exclusions>${exclusions}</exclusions></dependency>`,
  );
  return `<project><modelVersion>4.0.0</modelVersion>${elements('rowrace:test-classpath:0')}
    <dependencies>${dependencies.join('\n')}</dependencies></project>`;
}

/**
 * The paths of the jars of `artifacts` (each `group:artifact:version`) and of all that they need at run time, less
 * those that `without` names (each `group:artifact`, where `*` is any). Maven runs only the first time.
 */
export async function mavenJars(artifacts, { without = [] } = {}) {
  const project = projectFile(artifacts, without);
  const directory = join(CACHE, createHash('sha256').update(project).digest('hex').slice(0, 16));
  const listing = join(directory, 'classpath');
  const listed = () => readFileSync(listing, 'utf8').split(delimiter);
  if (existsSync(listing) && listed().every(existsSync)) return listed();

  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, 'pom.xml'), project);
  const args = ['--batch-mode', '--quiet', GOAL, '-DincludeScope=runtime', `-Dmdep.outputFile=${listing}`];
  // Test files run side by side, and two Mavens that fetch the same file can spoil it.
  await promisify(execFile)('flock', [CACHE, 'mvn', ...args], { cwd: directory }).catch((cause) => {
    throw new Error(`Maven could not fetch ${artifacts.join(', ')}:\n${cause.stdout ?? ''}`, { cause });
  });
  return listed();
}
