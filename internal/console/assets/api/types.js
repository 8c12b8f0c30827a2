// The parts of schema.graphqls that the console reads. An object has only the fields that its query selected.

/**
 * @template T
 * @typedef {{ nodes: T[], pageInfo: PageInfo }} Connection
 */

/**
 * @typedef {object} PageInfo
 * @property {boolean} hasNextPage
 * @property {boolean} hasPreviousPage
 * @property {string | null} startCursor
 * @property {string | null} endCursor
 */

/**
 * @typedef {object} Page
 * @property {string} id
 * @property {string} title
 * @property {Namespace} namespace
 * @property {boolean} deleted
 * @property {string | null} redirectTarget
 * @property {string[]} categories
 * @property {Revision} latest
 * @property {Revision | null} stable
 * @property {Revision | null} published
 * @property {Connection<Revision>} history
 * @property {boolean} reviewable
 * @property {Pending | null} pending
 * @property {Stabilization} stabilization
 * @property {{ kind: DeferralKind, tags: string[], since: string, provisional: boolean } | null} deferral
 * @property {{ edit: string | null, move: string | null, expiresAt: string | null } | null} protection
 * @property {{ expiresAt: string | null } | null} watch
 * @property {Record<Ability, boolean> & { reviewLevel: number }} viewerCan
 *
 * @typedef {'edit' | 'rollback' | 'stabilize' | 'move' | 'protect' | 'delete' | 'undelete' | 'patrol' | 'hide' | 'tag'}
 *   Ability
 */

/**
 * @typedef {object} Pending
 * @property {string} since
 * @property {number} count
 * @property {number} sizeDelta
 * @property {Connection<Revision>} revisions
 * @property {Risk | null} risk
 * @property {Diff | null} diff
 */

/**
 * @typedef {object} Stabilization
 * @property {'STABLE' | 'LATEST'} defaultVersion
 * @property {string | null} autoreviewRestriction
 * @property {string | null} expiresAt
 * @property {boolean} isSiteDefault
 */

/**
 * @typedef {object} Revision
 * @property {string} id
 * @property {Page} page
 * @property {Revision | null} parent
 * @property {Revision | null} next
 * @property {'PENDING' | 'ACCEPTED' | 'REVERTED' | 'UNREVIEWED'} status
 * @property {Risk | null} risk
 * @property {boolean} patrolled
 * @property {('CONTENT' | 'SUMMARY' | 'AUTHOR')[]} hidden
 * @property {string | null} redirectTarget
 * @property {string[]} categories
 * @property {User | null} author
 * @property {string | null} summary
 * @property {string} createdAt
 * @property {number} size
 * @property {number} sizeDelta
 * @property {string | null} sha1
 * @property {string | null} text
 * @property {{ role: string, model: string, text: string | null }[]} slots
 * @property {Diff | null} diff
 * @property {boolean} minor
 * @property {boolean} bot
 * @property {boolean} isNull
 * @property {string[]} tags
 * @property {Revert | null} revert
 * @property {Revision | null} revertedBy
 * @property {{ level: number, label: string, automatic: boolean, reviewer: User | null } | null} flag
 */

/**
 * @typedef {object} Revert
 * @property {'UNDO' | 'ROLLBACK' | 'MANUAL'} method
 * @property {Revision | null} original
 * @property {Revision} newestReverted
 * @property {Revision[]} reverted
 */

/**
 * @typedef {object} User
 * @property {string} name
 * @property {'ACCOUNT' | 'TEMPORARY' | 'ADDRESS' | 'IMPORTED'} kind
 * @property {string[]} groups
 * @property {number} editCount
 * @property {number} revertedEditCount
 * @property {string | null} registeredAt
 * @property {Block | null} block
 * @property {Connection<Revision>} contributions
 */

/**
 * @typedef {object} LogEntry
 * @property {string} id
 * @property {Part[]} hidden
 * @property {string} type
 * @property {string} action
 * @property {User | null} actor
 * @property {string} target
 * @property {Page | null} page
 * @property {Revision | null} revision
 * @property {string} reason
 * @property {Record<string, unknown> | null} details
 * @property {string} createdAt
 */

/**
 * @typedef {object} ReviewStats
 * @property {number} pages
 * @property {number} reviewedPages
 * @property {number} pendingPages
 * @property {number | null} medianWait
 * @property {number | null} p95Wait
 * @property {ReviewDay[]} days
 * @property {{ user: User, reviews: number }[]} topReviewers
 */

/**
 * @typedef {{ id: number, name: string }} Namespace
 * @typedef {'PASSIVE' | 'ACTIVE'} DeferralKind
 * @typedef {{ title: string, revision: Revision | null }} Include
 * @typedef {{ kind: 'KEPT' | 'ADDED' | 'REMOVED', text: string, move?: number | null, revision?: Revision | null }}
 *   Span
 * @typedef {Span & { id?: number, change?: number }} Piece A span's part on one line. See `piecesOf`.
 * @typedef {'CONTENT' | 'SUMMARY' | 'AUTHOR' | 'TARGET' | 'REASON' | 'ACTOR'} Part Of a revision or a log entry.
 * @typedef {{ score: number, reasons: string[] }} Risk
 * @typedef {{ target: string, reason: string, expiresAt: string | null, accounts: boolean }} Block
 * @typedef {{ id: string, label: string, grants: string[], expiresAt: string | null }} Token
 * @typedef {{ group: string, criteria: { name: string, required: number, actual: number, met: boolean }[] }} Promotion
 * @typedef {{ page: Page, snippet: { text: string, matches: boolean }[] }} SearchHit
 * @typedef {{ fromLine: number, toLine: number, spans: Span[] }} Hunk
 * @typedef {{ hunks: Hunk[] }} Diff
 * @typedef {{ slot: string, line: number, current: string, wanted: string }} Conflict
 * @typedef {{ summary: string, revisions: Revision[], diff: Diff | null, conflicts: Conflict[] }} RevertPreview
 * @typedef {{ page: Page, restored: Revision | null, revision: Revision | null, error: string | null }} RollbackOutcome
 * @typedef {{ name: string, description: string, software: boolean, defers: DeferralKind | null }} Tag
 * @typedef {{ name: string, condition: string, tag: string, enabled: boolean, accepts: boolean, hits: number }} Rule
 * @typedef {{ start: string, accepted: number, rejected: number, backlog: number }} ReviewDay
 * @typedef {{ level: number, label: string }} FlagLevel
 * @typedef {{ mode: string, levels: FlagLevel[], namespaces: Namespace[], restrictionLevels: string[] }} FlagConfig
 */

export {};
