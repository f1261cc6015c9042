import { sep } from 'node:path';
import type { Finding } from '../check/finding';
import { printable } from '../pattern/printable';
import { linesAbout } from './format-findings';

/** A kind is an error if the app does not do what it declares. The others may be intended, or lie in the future. */
const LEVELS: Record<Finding['kind'], 'error' | 'warning'> = {
  unreachable: 'error',
  tie: 'error',
  overtaken: 'error',
  'duplicate-name': 'error',
  'unknown-guard': 'error',
  'missing-param': 'error',
  hidden: 'warning',
  'not-linear': 'warning',
  slow: 'warning',
  incomplete: 'warning',
  'order-change': 'warning',
  'syntax-change': 'warning',
};

/** A workflow command of GitHub Actions for each finding. */
export function formatAnnotations(findings: readonly Finding[]): string[] {
  return findings.map((finding) => {
    const { kind, sites } = finding;
    const { file, line } = sites?.find((site) => site.file !== undefined) ?? {};
    const place = file && `file=${asProperty(file.replaceAll(sep, '/'))},line=${line},`;
    const message = linesAbout(finding).map(asData).join('%0A');
    return `::${LEVELS[kind]} ${place ?? ''}title=${kind}::${message}`;
  });
}

function asData(text: string): string {
  return printable(text).replaceAll('%', '%25');
}

function asProperty(text: string): string {
  return text.replace(/[%:,\p{Cc}]/gu, encodeURIComponent);
}
