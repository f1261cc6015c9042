import { File, type Blob } from 'node:buffer';
import { openAsBlob } from 'node:fs';
import type { JsonObject } from './json';
import type { Shape } from './shape';
import { getOrInsert } from '../../pattern/maps';

/** A file as multer describes it. */
interface Upload {
  readonly fieldname: string;
  readonly originalname: string;
  readonly mimetype: string;
  /** From memory storage. */
  readonly buffer?: Buffer;
  /** From disk storage. */
  readonly destination?: string;
  readonly path?: string;
}

/** Where multer's `single`, `array` and `fields` put their files. */
export interface Uploaded {
  readonly file?: Upload;
  readonly files?: readonly Upload[] | Readonly<Record<string, readonly Upload[]>>;
}

export function uploadsOf({ file, files }: Uploaded): Upload[] {
  return [file, ...Object.values(files ?? {})]
    .flat()
    .filter((upload): upload is Upload => typeof upload?.fieldname === 'string');
}

/** The request's uploads by the names of their fields: a `File`, or a list of them. */
export async function filesOf(req: Uploaded, shape: Shape): Promise<JsonObject> {
  const byField = new Map<string, unknown[]>();
  for (const upload of uploadsOf(req))
    getOrInsert(byField, upload.fieldname, () => []).push(await toFile(upload));
  const entries = [...byField].map(([name, files]) => {
    // Multer's `fields` gives a list even for one file, so the schema decides if it names the field.
    const isList = shape.names.has(name)
      ? shape.at(name).allows('array')
      : name !== req.file?.fieldname;
    return [name, isList || files.length > 1 ? files : files[0]] as const;
  });
  return Object.fromEntries(entries);
}

/** A file on disk is not read until someone reads the `File`. One that is stored elsewhere stays as multer gave it. */
async function toFile(upload: Upload): Promise<File | Upload> {
  const { buffer, destination, path, originalname, mimetype } = upload;
  const content = buffer ?? (destination !== undefined && path && (await openAsBlob(path)));
  // `File` takes a Buffer too, but newer types of Node refuse one whose memory might be shared.
  return content ? new File([content as Blob], originalname, { type: mimetype }) : upload;
}
