import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

describe.each(['express4', 'express'])('with the package %s', (name) => {
  test.each(['sentry', 'opentelemetry'])(
    'contracts hold under %s, which sees through handle',
    async (agent) => {
      const project = scratchProject(name);
      cpSync(join(__dirname, '../express/monitored'), project.folder, { recursive: true });
      cpSync(join(__dirname, 'validate-monitored.cjs'), join(project.folder, 'contracts.cjs'));
      const { stdout, stderr } = await project.node(['contracts.cjs', agent]);
      expect(stderr).toBe('');
      const [stock, ...others] = JSON.parse(stdout);
      expect(stock.map(({ answer }) => answer)).toEqual([
        '200 {"id":1}',
        '400 {}',
        '500 {}',
        '200 {"mended":true}',
        '200 {}',
      ]);
      expect(stock[0].route).toBe('/user/:id');
      expect(others).toEqual([stock, stock, stock]);
    },
  );
});
