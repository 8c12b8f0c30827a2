// Run by clients_test.go, which starts the server that STET_URL names. STET_TOKEN belongs to the account Eve.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { ApolloClient, ApolloLink, CombinedGraphQLErrors, HttpLink, InMemoryCache, gql } from '@apollo/client';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { buildClientSchema, getIntrospectionQuery, validateSchema } from 'graphql';
import { auditServer } from 'graphql-http';
import * as sse from 'graphql-sse';
import * as ws from 'graphql-ws';
import { firstValueFrom } from 'rxjs';
import WebSocket from 'ws';

const url = process.env.STET_URL;
const headers = { Authorization: `Bearer ${process.env.STET_TOKEN}` };
const socket = () => ws.createClient({ url: url.replace('http', 'ws'), webSocketImpl: WebSocket, connectionParams: headers });

const QUERY = '{ eventCursor viewer { user { name } } }';
const EDIT = 'mutation($title: String!) { edit(input: {title: $title, text: "Grüße 😀"}) { revision { id } } }';
const FOLLOW = 'subscription($after: String) { events(after: $after, filter: {kinds: [REVISION_SAVED]}) { title revision { id text } } }';

/** Runs one operation of each type, given a function that returns the data of an operation's first result. */
async function exercise(title, first) {
  const { eventCursor, viewer } = await first(QUERY);
  assert.equal(viewer.user.name, 'Eve');
  const [{ events }, { edit }] = await Promise.all([first(FOLLOW, { after: eventCursor }), first(EDIT, { title })]);
  assert.deepEqual([events.title, events.revision.id, events.revision.text], [title, edit.revision.id, 'Grüße 😀']);
}

const firstOf = (client) => async (query, variables) => {
  for await (const { data, errors } of client.iterate({ query, variables })) {
    assert.equal(errors, undefined);
    return data;
  }
};

test('the graphql-http audit passes every MUST and SHOULD', async (t) => {
  const results = await auditServer({ url });
  const failed = results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`);
  t.diagnostic(`${results.length - failed.length} of ${results.length} audits pass ${failed}`);
  assert.ok(results.some(({ name }) => name.startsWith('MUST')));
  assert.deepEqual(failed.filter((name) => !name.startsWith('MAY')), []);
});

test("GraphiQL's introspection passes the limits and gives a valid schema", async () => {
  const everything = { specifiedByUrl: true, directiveIsRepeatable: true, schemaDescription: true, inputValueDeprecation: true, oneOf: true };
  for (const options of [{}, everything]) {
    const schema = buildClientSchema(await firstOf(sse.createClient({ url }))(getIntrospectionQuery(options)));
    assert.deepEqual(validateSchema(schema), []);
    assert.ok(schema.getSubscriptionType().getFields().pendingChanges);
  }
});

test('graphql-ws', async (t) => {
  const client = socket();
  t.after(() => client.dispose());
  await exercise('By WebSocket', firstOf(client));
  await assert.rejects(firstOf(client)('{ nothing }'), ([error]) => error.extensions.code === 'BAD_INPUT');
});

test('graphql-sse', () => exercise('By SSE', firstOf(sse.createClient({ url, headers }))));

test('Apollo Client', async (t) => {
  const subscriptions = socket();
  t.after(() => subscriptions.dispose());
  const link = ApolloLink.split(({ operationType }) => operationType === 'subscription',
    new GraphQLWsLink(subscriptions), new HttpLink({ uri: url, headers }));
  const apollo = new ApolloClient({ link, cache: new InMemoryCache() });
  const senders = {
    [QUERY]: () => apollo.query({ query: gql(QUERY) }),
    [EDIT]: (variables) => apollo.mutate({ mutation: gql(EDIT), variables }),
    [FOLLOW]: (variables) => firstValueFrom(apollo.subscribe({ query: gql(FOLLOW), variables })),
  };
  await exercise('By Apollo', async (query, variables) => (await senders[query](variables)).data);
  await assert.rejects(apollo.query({ query: gql('{ nothing }') }),
    (error) => CombinedGraphQLErrors.is(error) && error.errors[0].extensions.code === 'BAD_INPUT');
});

test("Apollo's persisted queries send the text only once", async () => {
  const methods = [];
  const link = new PersistedQueryLink({ sha256: (text) => createHash('sha256').update(text).digest('hex'), useGETForHashedQueries: true })
    .concat(new HttpLink({ uri: url, fetch: (target, options) => (methods.push(options.method), fetch(target, options)) }));
  const apollo = new ApolloClient({ link, cache: new InMemoryCache() });
  for (let i = 0; i < 2; i++) {
    const { data } = await apollo.query({ query: gql('{ flagConfig { mode } }'), fetchPolicy: 'no-cache' });
    assert.equal(data.flagConfig.mode, 'ALL');
  }
  assert.deepEqual(methods, ['GET', 'POST', 'GET']);
});
