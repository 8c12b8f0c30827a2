// Selections that several views share. Each has a component that shows it.

/** For `revisionRow`. */
export const REVISION = `fragment RevisionRow on Revision {
  id createdAt summary size sizeDelta sha1 minor bot isNull tags status patrolled hidden
  author { name kind }
  parent { id }
  flag { level label automatic reviewer { name } }
  revertedBy { id }
  revert { method original { id } reverted { id } }
}`;

/** The argument that makes a diff hold every line. `diffView` names the sections and folds the rest from those. */
export const ALL_LINES = 'context: 10000000';

/** For `diffView`. */
export const DIFF = 'fragment DiffView on Diff { hunks { fromLine toLine spans { kind text move revision { id } } } }';

/** For `pageFrame`, and the menus of a page and its revisions. */
export const PAGE = `fragment PageFrame on Page {
  id title deleted reviewable
  latest { id slots { role model } }
  stable { id }
  pending { count since }
  protection { edit move expiresAt }
  watch { expiresAt }
  viewerCan { edit rollback stabilize move protect delete undelete patrol hide tag reviewLevel }
}`;

/** For `previewView`. It needs DIFF. */
export const PREVIEW = `fragment PreviewView on RevertPreview {
  summary
  revisions { id author { name } }
  diff(${ALL_LINES}) { ...DiffView }
  conflicts { slot line current wanted }
}`;

/** For `offerNote`. */
export const SAVED_REVERT = `fragment SavedRevert on Revision {
  id
  page { title }
  revert {
    reverted {
      id isNull hidden author { name kind } revertedBy { id }
      revert { newestReverted { id author { name } } }
    }
  }
}`;

export const MORE = 'pageInfo { hasNextPage endCursor }';
