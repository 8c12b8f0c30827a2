import { ApolloClient, ApolloLink, HttpLink, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import { openSocket } from './socket';

// Unless these merge, one query's fields push out another's.
const WITHOUT_ID = [
  'Block', 'Deferral', 'Flag', 'FlagConfig', 'PageAbilities', 'Pending', 'Protection', 'Revert', 'Risk', 'SignInOptions',
  'Stabilization', 'Viewer', 'Watch',
];

export function connect(url: string, token?: string) {
  const headers: Record<string, string> = token ? { Authorization: `Bearer ${token}` } : {};
  const link = ApolloLink.split(
    ({ operationType }) => operationType === 'subscription',
    new GraphQLWsLink(openSocket(url, headers)),
    new HttpLink({ uri: url, headers }),
  );
  const cache = new InMemoryCache({
    possibleTypes: { Node: ['Page', 'Revision', 'User', 'LogEntry'] },
    typePolicies: {
      // An address has no `id`, so select `nodeId` on every user.
      User: { keyFields: ['nodeId'] },
      ...Object.fromEntries(WITHOUT_ID.map((type) => [type, { merge: true }])),
      // Name the arguments that make it another list.
      Query: { fields: { pages: relayStylePagination(['filter']) } },
      Page: { fields: { history: relayStylePagination(['filter', 'order']) } },
    },
  });
  return new ApolloClient({ link, cache });
}
