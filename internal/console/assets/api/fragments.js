// Selections that several views share. Each has a component that shows it.

/** For `revisionRow`. */
export const REVISION = `fragment RevisionRow on Revision {
  id createdAt summary size sizeDelta sha1 minor bot isNull tags
  author { name }
  parent { id }
  flag { level label automatic reviewer { name } }
  revertedBy { id }
  revert { method original { id } reverted { id } }
}`;

/** For `diffView`. */
export const DIFF = 'fragment DiffView on Diff { hunks { fromLine toLine spans { kind text revision { id } } } }';

/** For `pageFrame`. */
export const PAGE = `fragment PageFrame on Page {
  id title reviewable
  latest { id }
  stable { id }
  pending { count since }
  watch { expiresAt }
  viewerCan { edit rollback stabilize reviewLevel }
}`;

/** For `previewView`. It needs DIFF. */
export const PREVIEW = `fragment PreviewView on RevertPreview {
  summary
  revisions { id author { name } }
  diff { ...DiffView }
  conflicts { slot line current wanted }
}`;

export const MORE = 'pageInfo { hasNextPage endCursor }';
