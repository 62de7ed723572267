import { type ReactNode, useState } from 'react';
import type { z } from 'zod';
import type { Decision } from '../../../src/audit/decision.js';
import type { caseContentSchema } from '../../../src/review/review-routes.js';
import { Highlighted } from '../../parts/highlighted.js';
import { Facts } from '../../parts/layout.js';
import { useShortcuts } from './use-shortcuts.js';

export type Content = z.output<typeof caseContentSchema>;

function Medium({ type, data, sharp }: { type: string; data: string; sharp: boolean }): ReactNode {
  const src = `data:${type};base64,${data}`;
  if (type.startsWith('image/')) return <img src={src} alt="The medium under review" />;
  if (type.startsWith('video/')) return <video src={src} controls={sharp} muted />;
  // biome-ignore lint/a11y/useMediaCaption: the transcript is the text that is shown above
  return <audio src={src} controls />;
}

/** A case's content, once the reviewer has asked for it. Media stay blurred until asked for again. */
export function CaseContent({
  content,
  findings,
}: {
  content: Content;
  findings: Decision['findings'];
}): ReactNode {
  const [sharp, setSharp] = useState(false);
  useShortcuts({ m: () => setSharp(!sharp) });
  const { text, context, attachments, note, rationale } = content;
  return (
    <>
      <Highlighted text={text} findings={findings} />
      {attachments.length > 0 && (
        <>
          <div className={sharp ? 'media' : 'media blurred'}>
            {attachments.map(({ media_type: type, data }) => (
              <div key={data}>
                <Medium type={type} data={data} sharp={sharp} />
              </div>
            ))}
          </div>
          <div>
            <button type="button" onClick={() => setSharp(!sharp)}>
              {sharp ? 'Blur' : 'Unblur'} media <kbd>M</kbd>
            </button>
          </div>
        </>
      )}
      <Facts
        of={{
          'In reply to': context.prompt,
          Sources: context.sources?.join('\n\n'),
          User: context.user_id,
          Attributes: context.attributes && JSON.stringify(context.attributes),
          'The user says': note,
          'Earlier rationale': rationale,
        }}
      />
    </>
  );
}
