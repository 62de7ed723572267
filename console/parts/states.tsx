import type { ReactNode } from 'react';
import type { SWRResponse } from 'swr';

export function Loading(): ReactNode {
  return (
    <p className="empty loading" role="status">
      Loading…
    </p>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return <p className="empty">{children}</p>;
}

export function Problem({ error }: { error: Error | undefined }): ReactNode {
  return (
    error && (
      <p className="notice bad" role="alert">
        {error.message}
      </p>
    )
  );
}

/** Shows data once it is there, and keeps showing it under an error from a later refresh. */
export function Loaded<Data>({
  from,
  children,
}: {
  from: SWRResponse<Data, Error>;
  children(data: Data): ReactNode;
}): ReactNode {
  const { data, error, mutate } = from;
  return (
    <>
      {error && (
        <p className="notice bad spread" role="alert">
          {error.message}{' '}
          <button type="button" onClick={() => mutate()}>
            Try again
          </button>
        </p>
      )}
      {data === undefined ? !error && <Loading /> : children(data)}
    </>
  );
}
