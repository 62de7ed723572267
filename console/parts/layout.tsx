import { Fragment, type ReactNode } from 'react';
import { words } from '../format.js';

export function Heading({
  title,
  about,
  children,
}: {
  title: string;
  about: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <header className="spread">
      <div>
        <h1>{title}</h1>
        <p className="muted">{about}</p>
      </div>
      <div className="row">{children}</div>
    </header>
  );
}

export function Card({
  title,
  tools,
  children,
}: {
  title?: ReactNode;
  tools?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="card">
      {title && (
        <div className="spread">
          <h2>{title}</h2>
          <div className="row">{tools}</div>
        </div>
      )}
      {children}
    </section>
  );
}

/** A word from a fixed set, such as an action or a state. The style sheet gives each its colour. */
export function Badge({ value }: { value: string }): ReactNode {
  return (
    <span className="badge" data-tone={value}>
      {words(value)}
    </span>
  );
}

/** Leaves out what has no value. */
export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(of).map(([name, value]) =>
        value ? (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ) : null,
      )}
    </dl>
  );
}

export function Choice({
  name,
  label,
  options,
  any,
  ...rest
}: {
  name?: string;
  label: string;
  options: readonly string[];
  any?: boolean;
  value?: string;
  onChange?(event: { target: { value: string } }): void;
}): ReactNode {
  return (
    <label>
      {label}
      <select name={name} {...rest}>
        {any && <option value="">any</option>}
        {options.map((option) => (
          <option key={option} value={option}>
            {words(option)}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Form({
  onSubmit,
  className = 'row fields',
  children,
}: {
  onSubmit(fields: Record<string, string>): void;
  className?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <form
      className={className}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>);
      }}
    >
      {children}
    </form>
  );
}
