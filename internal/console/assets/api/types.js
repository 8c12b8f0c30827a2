// The parts of schema.graphqls that the console reads. An object has only the fields that its query selected.

/**
 * @template T
 * @typedef {{ nodes: T[], pageInfo: { hasNextPage: boolean, endCursor: string | null } }} Connection
 */

/**
 * @typedef {object} Page
 * @property {string} id
 * @property {string} title
 * @property {Namespace} namespace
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
 * @property {{ edit: string | null, expiresAt: string | null } | null} protection
 * @property {{ expiresAt: string | null } | null} watch
 * @property {{ edit: boolean, rollback: boolean, stabilize: boolean, reviewLevel: number }} viewerCan
 */

/**
 * @typedef {object} Pending
 * @property {string} since
 * @property {number} count
 * @property {number} sizeDelta
 * @property {Connection<Revision>} revisions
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
 * @property {User | null} author
 * @property {string | null} summary
 * @property {string} createdAt
 * @property {number} size
 * @property {number} sizeDelta
 * @property {string | null} sha1
 * @property {string | null} text
 * @property {{ role: string, text: string | null }[]} slots
 * @property {Diff | null} diff
 * @property {boolean} minor
 * @property {boolean} bot
 * @property {boolean} isNull
 * @property {string[]} tags
 * @property {{ method: 'UNDO' | 'ROLLBACK' | 'MANUAL', original: Revision | null, reverted: Revision[] } | null} revert
 * @property {Revision | null} revertedBy
 * @property {{ level: number, label: string, automatic: boolean, reviewer: User | null } | null} flag
 */

/**
 * @typedef {object} User
 * @property {string} name
 * @property {'ACCOUNT' | 'TEMPORARY' | 'ADDRESS' | 'IMPORTED'} kind
 * @property {string[]} groups
 * @property {number} editCount
 * @property {number} revertedEditCount
 * @property {string | null} registeredAt
 * @property {{ reason: string, expiresAt: string | null } | null} block
 * @property {Connection<Revision>} contributions
 */

/**
 * @typedef {object} LogEntry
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
 * @typedef {{ kind: 'KEPT' | 'ADDED' | 'REMOVED', text: string, revision?: { id: string } | null }} Span
 * @typedef {{ fromLine: number, toLine: number, spans: Span[] }} Hunk
 * @typedef {{ hunks: Hunk[] }} Diff
 * @typedef {{ slot: string, line: number, current: string, wanted: string }} Conflict
 * @typedef {{ summary: string, revisions: Revision[], diff: Diff | null, conflicts: Conflict[] }} RevertPreview
 * @typedef {{ page: Page, restored: Revision | null, revision: Revision | null, error: string | null }} RollbackOutcome
 * @typedef {{ name: string, description: string, defers: DeferralKind | null }} Tag
 * @typedef {{ name: string, condition: string, tag: string, enabled: boolean, accepts: boolean, hits: number }} Rule
 * @typedef {{ start: string, accepted: number, rejected: number, backlog: number }} ReviewDay
 * @typedef {{ level: number, label: string }} FlagLevel
 * @typedef {{ mode: string, levels: FlagLevel[], namespaces: Namespace[], restrictionLevels: string[] }} FlagConfig
 */

export {};
