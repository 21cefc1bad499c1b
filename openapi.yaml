components:
  schemas:
    access.Binding:
      additionalProperties: false
      properties:
        declared:
          type: boolean
        expiresAt:
          format: date-time
          type: string
        id:
          type: string
        member:
          type: boolean
        nodeId:
          type: string
        policyId:
          type: integer
        reach:
          type: string
        subjectId:
          type: string
        tag:
          type: string
      required:
        - id
        - subjectId
        - nodeId
        - policyId
        - reach
      type: object
    access.Counter:
      additionalProperties: false
      properties:
        policy:
          type: integer
        scope:
          type: integer
      required:
        - policy
        - scope
      type: object
    access.Credential:
      additionalProperties: false
      properties:
        addedBy:
          type: string
        audience:
          type: string
        claims:
          additionalProperties:
            type: string
          type: object
        createdAt:
          format: date-time
          type: string
        expiresAt:
          format: date-time
          type: string
        hash:
          type: string
        hint:
          type: string
        id:
          type: string
        issuer:
          type: string
        kind:
          type: string
        rotation:
          type: integer
        serviceAccountId:
          type: string
        version:
          type: integer
      required:
        - id
        - kind
        - serviceAccountId
      type: object
    access.Decision:
      additionalProperties: false
      properties:
        allowed:
          type: boolean
        ended:
          items:
            $ref: '#/components/schemas/access.Grant'
          type: array
        grants:
          items:
            $ref: '#/components/schemas/access.Grant'
          type: array
        holds:
          items:
            $ref: '#/components/schemas/access.Grant'
          type: array
        nearest:
          type: string
        node:
          type: string
        obtainable:
          items:
            $ref: '#/components/schemas/access.Prospect'
          type: array
        reason:
          type: string
        scope:
          type: string
        subject:
          type: string
        suspendedIn:
          type: string
      required:
        - allowed
        - subject
        - scope
        - node
        - reason
        - grants
      type: object
    access.DeletedStack:
      additionalProperties: false
      properties:
        deletedAt:
          format: date-time
          type: string
        stack:
          $ref: '#/components/schemas/access.Node'
      required:
        - stack
        - deletedAt
      type: object
    access.Directory:
      additionalProperties: false
      properties:
        addedBy:
          type: string
        hash:
          type: string
        id:
          type: string
        name:
          type: string
        organizationId:
          type: string
        policyId:
          type: integer
        rotation:
          type: integer
        tokenVersion:
          type: integer
      required:
        - id
        - organizationId
        - name
        - policyId
        - tokenVersion
      type: object
    access.DirectoryGroup:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        directoryId:
          type: string
        displayName:
          type: string
        externalId:
          type: string
        id:
          type: string
        serial:
          type: integer
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - directoryId
        - serial
      type: object
    access.DirectoryUser:
      additionalProperties: false
      properties:
        active:
          type: boolean
        attributes:
          type: object
        createdAt:
          format: date-time
          type: string
        directoryId:
          type: string
        emails:
          items:
            type: string
          type: array
        externalId:
          type: string
        id:
          type: string
        serial:
          type: integer
        updatedAt:
          format: date-time
          type: string
        userId:
          type: string
        userName:
          type: string
      required:
        - id
        - directoryId
        - serial
        - userId
        - active
      type: object
    access.Entitlement:
      additionalProperties: false
      properties:
        approverIds:
          items:
            type: string
          type: array
        declared:
          type: boolean
        description:
          type: string
        eligibleIds:
          items:
            type: string
          type: array
        id:
          type: string
        maxDuration:
          type: integer
        name:
          type: string
        nodeId:
          type: string
        policyId:
          type: integer
      required:
        - id
        - nodeId
        - name
        - policyId
        - eligibleIds
        - maxDuration
      type: object
    access.Gap:
      additionalProperties: false
      properties:
        nodeId:
          type: string
        of:
          type: string
        reach:
          type: string
        tag:
          type: string
      required:
        - nodeId
        - of
      type: object
    access.Grant:
      additionalProperties: false
      properties:
        approvedBy:
          type: string
        bindingId:
          type: string
        expiresAt:
          format: date-time
          type: string
        group:
          type: string
        groupId:
          type: string
        node:
          type: string
        nodeId:
          type: string
        policy:
          type: string
        policyId:
          type: integer
        reach:
          type: string
        reason:
          type: string
        requestId:
          type: string
        source:
          type: string
        tag:
          type: string
      required:
        - source
        - bindingId
        - policyId
        - policy
        - nodeId
        - node
        - reach
      type: object
    access.GroupMember:
      additionalProperties: false
      properties:
        declared:
          type: boolean
        groupId:
          type: string
        subjectId:
          type: string
      required:
        - groupId
        - subjectId
      type: object
    access.Guardrail:
      additionalProperties: false
      properties:
        atLeast:
          nullable: true
          type: integer
        atMost:
          nullable: true
          type: integer
        enforce:
          type: boolean
        exceptApproved:
          type: boolean
        id:
          type: string
        name:
          type: string
        never:
          items:
            type: string
          type: array
        neverTogether:
          items:
            type: string
          type: array
        nodeId:
          type: string
        only:
          items:
            type: string
          nullable: true
          type: array
        scope:
          type: string
      required:
        - id
        - nodeId
        - name
        - enforce
      type: object
    access.Holder:
      additionalProperties: false
      properties:
        grants:
          items:
            $ref: '#/components/schemas/access.Grant'
          type: array
        id:
          type: string
        kind:
          type: string
        name:
          type: string
        suspended:
          type: boolean
      required:
        - id
        - kind
        - name
        - grants
      type: object
    access.Invitation:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        email:
          type: string
        expiresAt:
          format: date-time
          type: string
        id:
          type: string
        organizationId:
          type: string
        policyId:
          type: integer
        senderId:
          type: string
        stacks:
          additionalProperties:
            type: integer
          type: object
        status:
          type: string
        updatedAt:
          format: date-time
          type: string
        userId:
          type: string
      required:
        - id
        - organizationId
        - email
        - userId
        - policyId
        - status
        - senderId
        - expiresAt
        - createdAt
        - updatedAt
      type: object
    access.Item:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        createdBy:
          type: string
        id:
          type: string
        kind:
          type: string
        name:
          type: string
        nodeId:
          type: string
      required:
        - nodeId
        - kind
        - id
        - name
        - createdBy
        - createdAt
      type: object
    access.Labels:
      additionalProperties: false
      properties:
        disabledAt:
          format: date-time
          type: string
        domain:
          type: string
        metadata:
          additionalProperties:
            type: string
          type: object
        ownerId:
          type: string
        region:
          type: string
        version:
          type: string
      type: object
    access.Node:
      additionalProperties: false
      properties:
        allowExternalMembers:
          type: boolean
        createdAt:
          format: date-time
          type: string
        declared:
          type: boolean
        defaultPolicyId:
          type: integer
        defaultStackPolicyId:
          type: integer
        defaultsDeclared:
          type: boolean
        fixedPrimaryPolicy:
          type: boolean
        id:
          type: string
        kind:
          type: string
        labels:
          $ref: '#/components/schemas/access.Labels'
        manager:
          type: string
        name:
          type: string
        parentId:
          type: string
        tags:
          items:
            type: string
          type: array
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - kind
        - name
      type: object
    access.Policy:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        declared:
          type: boolean
        declaredScopes:
          items:
            type: integer
          type: array
        description:
          type: string
        id:
          type: integer
        listDeclared:
          type: boolean
        name:
          type: string
        organizationId:
          type: string
        product:
          type: string
        scopes:
          items:
            type: integer
          type: array
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - name
        - scopes
      type: object
    access.Product:
      additionalProperties: false
      properties:
        name:
          type: string
        scopes:
          items:
            $ref: '#/components/schemas/catalog.Scope'
          type: array
      required:
        - name
        - scopes
      type: object
    access.Prospect:
      additionalProperties: false
      properties:
        approvers:
          items:
            type: string
          type: array
        description:
          type: string
        entitlement:
          type: string
        entitlementId:
          type: string
        group:
          type: string
        maxDuration:
          type: integer
        node:
          type: string
        nodeId:
          type: string
        policy:
          type: string
        policyId:
          type: integer
      required:
        - entitlementId
        - entitlement
        - policyId
        - policy
        - nodeId
        - node
        - maxDuration
        - approvers
      type: object
    access.Records:
      additionalProperties: false
      properties:
        bindings:
          items:
            $ref: '#/components/schemas/access.Binding'
          type: array
        counters:
          items:
            $ref: '#/components/schemas/access.Counter'
          type: array
        credentials:
          items:
            $ref: '#/components/schemas/access.Credential'
          type: array
        deletedStacks:
          items:
            $ref: '#/components/schemas/access.DeletedStack'
          type: array
        directories:
          items:
            $ref: '#/components/schemas/access.Directory'
          type: array
        directoryGroups:
          items:
            $ref: '#/components/schemas/access.DirectoryGroup'
          type: array
        directoryUsers:
          items:
            $ref: '#/components/schemas/access.DirectoryUser'
          type: array
        entitlements:
          items:
            $ref: '#/components/schemas/access.Entitlement'
          type: array
        groupMembers:
          items:
            $ref: '#/components/schemas/access.GroupMember'
          type: array
        guardrails:
          items:
            $ref: '#/components/schemas/access.Guardrail'
          type: array
        invitations:
          items:
            $ref: '#/components/schemas/access.Invitation'
          type: array
        items:
          items:
            $ref: '#/components/schemas/access.Item'
          type: array
        nodes:
          items:
            $ref: '#/components/schemas/access.Node'
          type: array
        policies:
          items:
            $ref: '#/components/schemas/access.Policy'
          type: array
        products:
          items:
            $ref: '#/components/schemas/access.Product'
          type: array
        remnants:
          items:
            $ref: '#/components/schemas/access.Remnant'
          type: array
        requests:
          items:
            $ref: '#/components/schemas/access.Request'
          type: array
        sessions:
          items:
            $ref: '#/components/schemas/access.Session'
          type: array
        subjects:
          items:
            $ref: '#/components/schemas/access.Subject'
          type: array
        suspensions:
          items:
            $ref: '#/components/schemas/access.Suspension'
          type: array
      type: object
    access.Remnant:
      additionalProperties: false
      properties:
        altered:
          type: boolean
        anchorId:
          type: string
        binding:
          $ref: '#/components/schemas/access.Binding'
        callerHeld:
          items:
            type: integer
          type: array
        entitlement:
          $ref: '#/components/schemas/access.Entitlement'
        expiresAt:
          format: date-time
          type: string
        guardrail:
          $ref: '#/components/schemas/access.Guardrail'
        incomplete:
          type: boolean
        item:
          $ref: '#/components/schemas/access.Item'
        node:
          $ref: '#/components/schemas/access.Node'
        organizationId:
          type: string
        place:
          $ref: '#/components/schemas/access.GroupMember'
        policy:
          $ref: '#/components/schemas/access.Policy'
        receipt:
          type: string
        subject:
          $ref: '#/components/schemas/access.Subject'
        suspension:
          $ref: '#/components/schemas/access.Suspension'
        tenantId:
          type: string
      required:
        - receipt
        - expiresAt
        - anchorId
        - tenantId
      type: object
    access.Request:
      additionalProperties: false
      properties:
        authorId:
          type: string
        comment:
          type: string
        createdAt:
          format: date-time
          type: string
        decidedAt:
          format: date-time
          type: string
        decidedBy:
          type: string
        duration:
          type: integer
        endedAt:
          format: date-time
          type: string
        endedBy:
          type: string
        entitlement:
          type: string
        entitlementId:
          type: string
        expiresAt:
          format: date-time
          type: string
        id:
          type: string
        node:
          type: string
        nodeId:
          type: string
        organizationId:
          type: string
        policy:
          type: string
        policyId:
          type: integer
        reason:
          type: string
        status:
          type: string
        subject:
          type: string
        subjectId:
          type: string
        tenantId:
          type: string
      required:
        - id
        - entitlementId
        - entitlement
        - nodeId
        - node
        - subjectId
        - subject
        - policyId
        - policy
        - organizationId
        - tenantId
        - authorId
        - reason
        - duration
        - status
        - createdAt
        - expiresAt
      type: object
    access.Session:
      additionalProperties: false
      properties:
        address:
          type: string
        client:
          type: string
        createdAt:
          format: date-time
          type: string
        denied:
          type: boolean
        expected:
          type: string
        expiresAt:
          format: date-time
          type: string
        hash:
          type: string
        id:
          type: string
        kind:
          type: string
        organizationId:
          type: string
        parentId:
          type: string
        signingKey:
          type: string
        turn:
          type: string
        userId:
          type: string
      required:
        - id
        - kind
        - hash
        - signingKey
        - createdAt
        - expiresAt
      type: object
    access.Snapshot:
      additionalProperties: false
      properties:
        callerId:
          type: string
        gaps:
          items:
            $ref: '#/components/schemas/access.Gap'
          type: array
        issuers:
          items:
            type: string
          type: array
        limits:
          type: integer
        now:
          format: date-time
          type: string
        records:
          $ref: '#/components/schemas/access.Records'
      required:
        - callerId
        - now
        - records
      type: object
    access.Subject:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        declared:
          type: boolean
        description:
          type: string
        id:
          type: string
        identity:
          type: string
        introducedBy:
          type: string
        kind:
          type: string
        listDeclared:
          type: boolean
        name:
          type: string
        organizationId:
          type: string
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - kind
        - name
      type: object
    access.Suspension:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        directoryId:
          type: string
        organizationId:
          type: string
        userId:
          type: string
      required:
        - organizationId
        - userId
      type: object
    admin.Departure:
      additionalProperties: false
      properties:
        credentials:
          items:
            type: string
          type: array
        guardrails:
          items:
            type: string
          type: array
        reaching:
          items:
            type: string
          type: array
      required:
        - reaching
        - credentials
        - guardrails
      type: object
    admin.Permissions:
      additionalProperties: false
      properties:
        grants:
          items:
            $ref: '#/components/schemas/access.Grant'
          type: array
        node:
          type: string
        note:
          type: string
        obtainable:
          items:
            $ref: '#/components/schemas/access.Prospect'
          type: array
        scopes:
          items:
            type: string
          type: array
        subject:
          type: string
        suspendedIn:
          items:
            type: string
          type: array
        withheld:
          items:
            $ref: '#/components/schemas/access.Grant'
          type: array
      required:
        - subject
        - scopes
        - grants
      type: object
    admin.Preview:
      additionalProperties: false
      properties:
        guarded:
          type: boolean
        keeps:
          items:
            type: string
          type: array
        loses:
          items:
            type: string
          type: array
        remains:
          items:
            type: string
          type: array
        suspended:
          items:
            type: string
          type: array
        takes:
          items:
            type: string
          type: array
      type: object
    admin.ProductInput:
      additionalProperties: false
      properties:
        descriptions:
          additionalProperties:
            type: string
          type: object
        name:
          type: string
        policies:
          additionalProperties:
            items:
              type: string
            type: array
          type: object
        scopes:
          additionalProperties:
            type: string
          type: object
      required:
        - name
        - scopes
        - policies
      type: object
    admin.Restoration:
      additionalProperties: false
      properties:
        incomplete:
          items:
            type: string
          type: array
        refused:
          items:
            type: string
          type: array
        restored:
          type: integer
        waiting:
          type: integer
      required:
        - restored
        - waiting
      type: object
    admin.Standing:
      additionalProperties: false
      properties:
        atLeast:
          nullable: true
          type: integer
        atMost:
          nullable: true
          type: integer
        breaches:
          items:
            type: string
          type: array
        enforce:
          type: boolean
        exceptApproved:
          type: boolean
        holds:
          type: boolean
        id:
          type: string
        name:
          type: string
        never:
          items:
            type: string
          type: array
        neverTogether:
          items:
            type: string
          type: array
        node:
          type: string
        nodeId:
          type: string
        only:
          items:
            type: string
          nullable: true
          type: array
        scope:
          type: string
      required:
        - id
        - nodeId
        - name
        - enforce
        - node
        - holds
        - breaches
      type: object
    api.Binding:
      additionalProperties: false
      properties:
        declared:
          type: boolean
        expired:
          type: boolean
        expiresAt:
          format: date-time
          type: string
        id:
          type: string
        member:
          type: boolean
        nodeId:
          type: string
        policy:
          type: string
        policyId:
          type: integer
        reach:
          type: string
        subject:
          type: string
        subjectId:
          type: string
        suspended:
          type: boolean
        tag:
          type: string
      required:
        - id
        - subjectId
        - nodeId
        - policyId
        - reach
        - subject
        - policy
      type: object
    api.Caller:
      additionalProperties: false
      properties:
        email:
          type: string
        id:
          type: string
        kind:
          type: string
        name:
          type: string
        organizationId:
          type: string
      required:
        - id
        - email
        - kind
        - name
      type: object
    api.Defaults:
      additionalProperties: false
      properties:
        policy:
          type: string
        stackPolicy:
          type: string
      type: object
    api.Directory:
      additionalProperties: false
      properties:
        addedBy:
          type: string
        hash:
          type: string
        id:
          type: string
        name:
          type: string
        organizationId:
          type: string
        policy:
          type: string
        policyId:
          type: integer
        rotation:
          type: integer
        tokenVersion:
          type: integer
        url:
          type: string
      required:
        - id
        - organizationId
        - name
        - policyId
        - tokenVersion
        - policy
        - url
      type: object
    api.Entitlement:
      additionalProperties: false
      properties:
        addresses:
          additionalProperties:
            type: string
          type: object
        approvers:
          items:
            type: string
          type: array
        description:
          type: string
        eligible:
          items:
            type: string
          type: array
        id:
          type: string
        maxDuration:
          type: integer
        name:
          type: string
        nodeId:
          type: string
        policy:
          type: string
      required:
        - id
        - name
        - policy
        - eligible
        - maxDuration
        - addresses
      type: object
    api.Error:
      additionalProperties: false
      properties:
        errorCode:
          type: string
        errorMessage:
          type: string
        existing:
          type: string
        field:
          type: string
        missingScopes:
          items:
            type: string
          type: array
        outsider:
          type: string
        requestId:
          type: string
      required:
        - errorCode
        - errorMessage
      type: object
    api.GroupMember:
      additionalProperties: false
      properties:
        subject:
          type: string
        subjectId:
          type: string
        suspended:
          type: boolean
      required:
        - subject
      type: object
    api.Invitation:
      additionalProperties: false
      properties:
        creationDate:
          format: date-time
          type: string
        creatorID:
          type: string
        creatorId:
          type: string
        expired:
          type: boolean
        expiresAt:
          format: date-time
          type: string
        id:
          type: string
        offers:
          items:
            type: string
          type: array
        organizationId:
          type: string
        organizationPath:
          type: string
        policy:
          type: string
        policyId:
          type: integer
        stacks:
          additionalProperties:
            type: string
          type: object
        status:
          type: string
        updatedAt:
          format: date-time
          type: string
        userEmail:
          type: string
        userId:
          type: string
      required:
        - id
        - organizationId
        - userEmail
        - status
        - expired
        - policyId
        - policy
        - stacks
        - creatorId
        - creatorID
        - creationDate
        - updatedAt
        - expiresAt
      type: object
    api.Located:
      additionalProperties: false
      properties:
        id:
          type: string
      required:
        - id
      type: object
    api.LogData:
      additionalProperties: false
      properties:
        actor:
          type: string
        after:
          type: object
        before:
          type: object
        count:
          type: integer
        maker:
          type: string
        node:
          type: string
        nodeId:
          type: string
        requestId:
          type: string
        subject:
          type: string
        summary:
          type: string
      required:
        - actor
        - nodeId
        - node
        - summary
      type: object
    api.LogEntry:
      additionalProperties: false
      properties:
        action:
          type: string
        data:
          $ref: '#/components/schemas/api.LogData'
        date:
          format: date-time
          type: string
        organizationId:
          type: string
        seq:
          type: string
        userId:
          type: string
      required:
        - seq
        - date
        - userId
        - action
        - organizationId
        - data
      type: object
    api.Node:
      additionalProperties: false
      properties:
        allowExternalMembers:
          type: boolean
        createdAt:
          format: date-time
          type: string
        declared:
          type: boolean
        defaultPolicyId:
          type: integer
        defaultStackPolicyId:
          type: integer
        defaultsDeclared:
          type: boolean
        fixedPrimaryPolicy:
          type: boolean
        id:
          type: string
        kind:
          type: string
        labels:
          $ref: '#/components/schemas/access.Labels'
        manager:
          type: string
        name:
          type: string
        organizationId:
          type: string
        parentId:
          type: string
        path:
          type: string
        tags:
          items:
            type: string
          type: array
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - kind
        - name
        - path
      type: object
    api.Policy:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        description:
          type: string
        id:
          type: integer
        name:
          type: string
        organizationId:
          type: string
        protected:
          type: boolean
        scopes:
          items:
            $ref: '#/components/schemas/api.Scope'
          type: array
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - name
        - description
        - protected
        - scopes
        - createdAt
        - updatedAt
      type: object
    api.Roster:
      additionalProperties: false
      properties:
        manager:
          type: string
        members:
          additionalProperties:
            type: string
          type: object
        suspended:
          items:
            type: string
          type: array
        userIds:
          additionalProperties:
            type: string
          type: object
      required:
        - members
      type: object
    api.Scope:
      additionalProperties: false
      properties:
        class:
          type: string
        createdAt:
          format: date-time
          type: string
        description:
          type: string
        id:
          type: integer
        label:
          type: string
        protected:
          type: boolean
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - label
        - class
        - description
        - protected
        - createdAt
        - updatedAt
      type: object
    api.Subject:
      additionalProperties: false
      properties:
        clientId:
          type: string
        createdAt:
          format: date-time
          type: string
        declared:
          type: boolean
        description:
          type: string
        directoryId:
          type: string
        id:
          type: string
        identity:
          type: string
        introducedBy:
          type: string
        kind:
          type: string
        listDeclared:
          type: boolean
        members:
          items:
            $ref: '#/components/schemas/api.GroupMember'
          type: array
        name:
          type: string
        organizationId:
          type: string
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - kind
        - name
      type: object
    api.Suspension:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        directoryId:
          type: string
        email:
          type: string
        organizationId:
          type: string
        userId:
          type: string
      required:
        - organizationId
        - userId
        - email
      type: object
    api.Token:
      additionalProperties: false
      properties:
        access_token:
          type: string
        expires_in:
          type: integer
        id_token:
          type: string
        issued_token_type:
          type: string
        refresh_token:
          type: string
        token_type:
          type: string
      required:
        - access_token
        - token_type
        - expires_in
      type: object
    authzen.action:
      additionalProperties: false
      properties:
        name:
          type: string
        properties:
          nullable: true
          type: object
      required:
        - name
      type: object
    authzen.configuration:
      additionalProperties: false
      properties:
        access_evaluation_endpoint:
          type: string
        access_evaluations_endpoint:
          type: string
        policy_decision_point:
          type: string
        search_action_endpoint:
          type: string
        search_resource_endpoint:
          type: string
        search_subject_endpoint:
          type: string
      required:
        - policy_decision_point
        - access_evaluation_endpoint
        - access_evaluations_endpoint
        - search_subject_endpoint
        - search_resource_endpoint
        - search_action_endpoint
      type: object
    authzen.entity:
      additionalProperties: false
      properties:
        id:
          type: string
        properties:
          nullable: true
          type: object
        type:
          type: string
      required:
        - type
      type: object
    authzen.verdict:
      additionalProperties: false
      properties:
        context:
          additionalProperties: false
          properties:
            reason:
              type: string
          required:
            - reason
          type: object
        decision:
          type: boolean
      required:
        - decision
        - context
      type: object
    authzen.verdicts:
      additionalProperties: false
      properties:
        context:
          additionalProperties: false
          properties:
            reason:
              type: string
          required:
            - reason
          type: object
        decision:
          type: boolean
        evaluations:
          items:
            $ref: '#/components/schemas/authzen.verdict'
          type: array
      type: object
    catalog.Scope:
      additionalProperties: false
      properties:
        class:
          type: string
        description:
          type: string
        id:
          type: integer
        name:
          type: string
      required:
        - id
        - name
        - class
      type: object
    formance.client:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        description:
          type: string
        id:
          type: string
        name:
          type: string
        secret:
          $ref: '#/components/schemas/formance.clientSecret'
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - name
        - description
        - secret
        - createdAt
        - updatedAt
      type: object
    formance.clientSecret:
      additionalProperties: false
      properties:
        clear:
          type: string
        lastDigits:
          type: string
      required:
        - lastDigits
      type: object
    formance.feature:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        name:
          type: string
        organizationID:
          type: string
      required:
        - name
        - organizationID
        - createdAt
      type: object
    formance.module:
      additionalProperties: false
      properties:
        lastStateUpdate:
          format: date-time
          type: string
        lastStatusUpdate:
          format: date-time
          type: string
        name:
          type: string
        state:
          type: string
        status:
          type: string
      required:
        - name
        - state
        - status
        - lastStateUpdate
        - lastStatusUpdate
      type: object
    formance.organization:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        defaultOrganizationAccess:
          type: string
        defaultPolicyID:
          nullable: true
          type: integer
        defaultStackAccess:
          type: string
        domain:
          type: string
        id:
          type: string
        name:
          type: string
        owner:
          $ref: '#/components/schemas/formance.owner'
        ownerId:
          type: string
        totalStacks:
          nullable: true
          type: integer
        totalUsers:
          nullable: true
          type: integer
        updatedAt:
          format: date-time
          type: string
      required:
        - id
        - name
        - defaultPolicyID
        - ownerId
        - createdAt
        - updatedAt
      type: object
    formance.organizationUser:
      additionalProperties: false
      properties:
        email:
          type: string
        id:
          type: string
        policyId:
          type: integer
        role:
          type: string
      required:
        - id
        - email
        - policyId
      type: object
    formance.owner:
      additionalProperties: false
      properties:
        email:
          type: string
        id:
          type: string
      required:
        - id
        - email
      type: object
    formance.region:
      additionalProperties: false
      properties:
        active:
          type: boolean
        agentID:
          type: string
        baseUrl:
          type: string
        capabilities:
          type: object
        createdAt:
          format: date-time
          type: string
        creatorID:
          type: string
        id:
          type: string
        name:
          type: string
        organizationID:
          type: string
        outdated:
          type: boolean
        public:
          type: boolean
      required:
        - id
        - name
        - creatorID
        - createdAt
        - public
        - active
        - baseUrl
        - capabilities
        - agentID
        - outdated
      type: object
    formance.regionVersion:
      additionalProperties: false
      properties:
        name:
          type: string
        regionID:
          type: string
        versions:
          type: object
      required:
        - name
        - regionID
        - versions
      type: object
    formance.serverInfo:
      additionalProperties: false
      properties:
        version:
          type: string
      required:
        - version
      type: object
    formance.stack:
      additionalProperties: false
      properties:
        createdAt:
          format: date-time
          type: string
        deletedAt:
          format: date-time
          type: string
        disabledAt:
          format: date-time
          type: string
        expectedStatus:
          type: string
        id:
          type: string
        lastExpectedStatusUpdate:
          format: date-time
          type: string
        lastStateUpdate:
          format: date-time
          type: string
        lastStatusUpdate:
          format: date-time
          type: string
        metadata:
          additionalProperties:
            type: string
          type: object
        modules:
          items:
            $ref: '#/components/schemas/formance.module'
          type: array
        name:
          type: string
        organizationId:
          type: string
        reachable:
          type: boolean
        regionID:
          type: string
        stargateEnabled:
          type: boolean
        state:
          type: string
        status:
          type: string
        synchronised:
          type: boolean
        updatedAt:
          format: date-time
          type: string
        uri:
          type: string
        version:
          type: string
      required:
        - id
        - organizationId
        - name
        - version
        - regionID
        - state
        - status
        - expectedStatus
        - createdAt
        - updatedAt
        - lastStateUpdate
        - lastStatusUpdate
        - lastExpectedStatusUpdate
        - uri
        - reachable
        - stargateEnabled
        - synchronised
        - modules
      type: object
    formance.stackUser:
      additionalProperties: false
      properties:
        email:
          type: string
        policyId:
          type: integer
        role:
          type: string
        stackId:
          type: string
        userId:
          type: string
      required:
        - stackId
        - userId
        - email
        - policyId
      type: object
    in.admin.Answer:
      properties:
        comment:
          type: string
        duration:
          type: integer
      type: object
    in.admin.BindingInput:
      properties:
        expiresAt:
          format: date-time
          type: string
        nodeId:
          type: string
        permanent:
          type: boolean
        policy:
          type: string
        reach:
          type: string
        subject:
          type: string
        tag:
          type: string
      type: object
    in.admin.EntitlementInput:
      properties:
        approvers:
          items:
            type: string
          type: array
        description:
          type: string
        eligible:
          items:
            type: string
          type: array
        maxDuration:
          type: integer
        name:
          type: string
        nodeId:
          type: string
        policy:
          type: string
      type: object
    in.admin.GuardrailInput:
      properties:
        atLeast:
          nullable: true
          type: integer
        atMost:
          nullable: true
          type: integer
        enforce:
          nullable: true
          type: boolean
        exceptApproved:
          type: boolean
        name:
          type: string
        never:
          items:
            type: string
          type: array
        neverTogether:
          items:
            type: string
          type: array
        nodeId:
          type: string
        only:
          items:
            type: string
          nullable: true
          type: array
        scope:
          type: string
      type: object
    in.admin.MemberInput:
      properties:
        declared:
          type: boolean
        policy:
          type: string
        user:
          type: string
      type: object
    in.admin.NodePatch:
      properties:
        allowExternalMembers:
          nullable: true
          type: boolean
        defaultPolicy:
          nullable: true
          type: string
        defaultStackPolicy:
          nullable: true
          type: string
        fixedPrimaryPolicy:
          nullable: true
          type: boolean
        name:
          nullable: true
          type: string
        parentId:
          nullable: true
          type: string
        tags:
          items:
            type: string
          nullable: true
          type: array
      type: object
    in.admin.PolicyInput:
      properties:
        description:
          type: string
        expected:
          items:
            type: string
          type: array
        name:
          type: string
        ownsList:
          type: boolean
        scopes:
          items:
            type: string
          type: array
      type: object
    in.admin.ProductInput:
      properties:
        descriptions:
          additionalProperties:
            type: string
          type: object
        name:
          type: string
        policies:
          additionalProperties:
            items:
              type: string
            type: array
          type: object
        scopes:
          additionalProperties:
            type: string
          type: object
      type: object
    in.admin.RequestInput:
      properties:
        duration:
          type: integer
        entitlement:
          type: string
        node:
          type: string
        reason:
          type: string
      type: object
    in.admin.RosterInput:
      properties:
        allowSelfRemoval:
          type: boolean
        expected:
          additionalProperties:
            type: string
          type: object
        manager:
          type: string
        members:
          additionalProperties:
            type: string
          type: object
        release:
          type: boolean
      type: object
    in.admin.SubjectInput:
      properties:
        description:
          type: string
        expected:
          items:
            type: string
          type: array
        members:
          items:
            type: string
          type: array
        name:
          type: string
        organizationId:
          type: string
        ownsList:
          type: boolean
      type: object
    in.api.CredentialInput:
      properties:
        audience:
          type: string
        claims:
          additionalProperties:
            type: string
          type: object
        expiresAt:
          format: date-time
          type: string
        issuer:
          type: string
        kind:
          type: string
        secret:
          type: string
        version:
          type: integer
      type: object
    in.api.Defaults:
      properties:
        policy:
          type: string
        stackPolicy:
          type: string
      type: object
    in.api.DirectoryInput:
      properties:
        name:
          type: string
        organizationId:
          type: string
        policy:
          type: string
        token:
          type: string
        tokenVersion:
          type: integer
      type: object
    in.api.GroupMember:
      properties:
        subject:
          type: string
        subjectId:
          type: string
        suspended:
          type: boolean
      type: object
    in.api.NodeInput:
      properties:
        allowExternalMembers:
          nullable: true
          type: boolean
        defaultPolicy:
          nullable: true
          type: string
        defaultStackPolicy:
          nullable: true
          type: string
        fixedPrimaryPolicy:
          nullable: true
          type: boolean
        kind:
          type: string
        name:
          nullable: true
          type: string
        parentId:
          nullable: true
          type: string
        tags:
          items:
            type: string
          nullable: true
          type: array
      type: object
    in.api.ScopeInput:
      properties:
        scope:
          type: string
      type: object
    in.api.TokenInput:
      properties:
        ttl:
          type: integer
      type: object
    in.authzen.action:
      properties:
        name:
          type: string
        properties:
          nullable: true
          type: object
      type: object
    in.authzen.batch:
      properties:
        action:
          $ref: '#/components/schemas/in.authzen.action'
        context:
          nullable: true
          type: object
        evaluations:
          items:
            $ref: '#/components/schemas/in.authzen.evaluation'
          type: array
        options:
          properties:
            evaluations_semantic:
              type: string
          type: object
        resource:
          $ref: '#/components/schemas/in.authzen.entity'
        subject:
          $ref: '#/components/schemas/in.authzen.entity'
      type: object
    in.authzen.entity:
      properties:
        id:
          type: string
        properties:
          nullable: true
          type: object
        type:
          type: string
      type: object
    in.authzen.evaluation:
      properties:
        action:
          $ref: '#/components/schemas/in.authzen.action'
        context:
          nullable: true
          type: object
        resource:
          $ref: '#/components/schemas/in.authzen.entity'
        subject:
          $ref: '#/components/schemas/in.authzen.entity'
      type: object
    in.authzen.search:
      properties:
        action:
          $ref: '#/components/schemas/in.authzen.action'
        context:
          nullable: true
          type: object
        page:
          properties:
            limit:
              type: integer
            next_token:
              type: string
            token:
              type: string
          type: object
        resource:
          $ref: '#/components/schemas/in.authzen.entity'
        subject:
          $ref: '#/components/schemas/in.authzen.entity'
      type: object
    in.formance.assignment:
      properties:
        policyId:
          type: integer
        role:
          type: string
      type: object
    in.formance.clientInput:
      properties:
        description:
          type: string
        name:
          type: string
      type: object
    in.formance.featuresInput:
      properties:
        features:
          items:
            type: string
          type: array
      type: object
    in.formance.invitationInput:
      properties:
        email:
          type: string
        expiresIn:
          type: integer
        policy:
          type: string
        policyId:
          type: integer
        role:
          type: string
        stackClaims:
          items:
            properties:
              id:
                type: string
              policyId:
                type: integer
              role:
                type: string
            type: object
          type: array
        stacks:
          additionalProperties:
            type: string
          type: object
      type: object
    in.formance.organizationInput:
      properties:
        defaultOrganizationAccess:
          type: string
        defaultPolicyID:
          nullable: true
          type: integer
        defaultStackAccess:
          type: string
        domain:
          nullable: true
          type: string
        name:
          type: string
        ownerID:
          type: string
      type: object
    in.formance.regionInput:
      properties:
        name:
          type: string
      type: object
    in.formance.stackInput:
      properties:
        metadata:
          additionalProperties:
            type: string
          type: object
        name:
          type: string
        regionID:
          type: string
        version:
          type: string
      type: object
    in.formance.stackVersion:
      properties:
        version:
          type: string
      type: object
    jose.JSONWebKeySet:
      additionalProperties: false
      properties:
        keys:
          items:
            type: object
          type: array
      required:
        - keys
      type: object
    oauth.deviceAuthorization:
      additionalProperties: false
      properties:
        device_code:
          type: string
        expires_in:
          type: integer
        interval:
          type: integer
        user_code:
          type: string
        verification_uri:
          type: string
        verification_uri_complete:
          type: string
      required:
        - device_code
        - user_code
        - verification_uri
        - verification_uri_complete
        - expires_in
        - interval
      type: object
    oauth.oidcConfiguration:
      additionalProperties: false
      properties:
        device_authorization_endpoint:
          type: string
        grant_types_supported:
          items:
            type: string
          type: array
        id_token_signing_alg_values_supported:
          items:
            type: string
          type: array
        issuer:
          type: string
        jwks_uri:
          type: string
        response_types_supported:
          items:
            type: string
          type: array
        revocation_endpoint:
          type: string
        subject_types_supported:
          items:
            type: string
          type: array
        token_endpoint:
          type: string
        token_endpoint_auth_methods_supported:
          items:
            type: string
          type: array
        userinfo_endpoint:
          type: string
      required:
        - issuer
        - token_endpoint
        - device_authorization_endpoint
        - revocation_endpoint
        - userinfo_endpoint
        - jwks_uri
        - grant_types_supported
        - token_endpoint_auth_methods_supported
        - response_types_supported
        - subject_types_supported
        - id_token_signing_alg_values_supported
      type: object
    oauth.userInfo:
      additionalProperties: false
      properties:
        email:
          type: string
        sub:
          type: string
      required:
        - sub
      type: object
    server.health:
      additionalProperties: false
      properties:
        status:
          type: string
      required:
        - status
      type: object
  securitySchemes:
    bearer:
      bearerFormat: JWT
      scheme: bearer
      type: http
info:
  description: Generated from the route table by make generate. Every write takes an Idempotency-Key header.
  title: Membership
  version: "1"
openapi: 3.0.3
paths:
  /.well-known/authzen-configuration:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/authzen.configuration'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      security: []
      summary: Discover the AuthZEN endpoints
  /access/v1/evaluation:
    post:
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.authzen.evaluation'
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/authzen.verdict'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Evaluate one access request
  /access/v1/evaluations:
    post:
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.authzen.batch'
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/authzen.verdicts'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Evaluate a batch of access requests
  /access/v1/forward:
    get:
      parameters:
        - in: query
          name: node
          schema:
            type: string
        - in: query
          name: scope
          schema:
            type: string
      responses:
        "200":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Say whether the token's subject may make a proxied request
  /access/v1/search/action:
    post:
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.authzen.search'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  page:
                    additionalProperties: false
                    properties:
                      count:
                        type: integer
                      next_token:
                        type: string
                    required:
                      - next_token
                      - count
                    type: object
                  results:
                    items:
                      $ref: '#/components/schemas/authzen.action'
                    type: array
                required:
                  - page
                  - results
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Search for the actions that would be allowed
  /access/v1/search/resource:
    post:
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.authzen.search'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  page:
                    additionalProperties: false
                    properties:
                      count:
                        type: integer
                      next_token:
                        type: string
                    required:
                      - next_token
                      - count
                    type: object
                  results:
                    items:
                      $ref: '#/components/schemas/authzen.entity'
                    type: array
                required:
                  - page
                  - results
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Search for the resources that would be allowed
  /access/v1/search/subject:
    post:
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.authzen.search'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  page:
                    additionalProperties: false
                    properties:
                      count:
                        type: integer
                      next_token:
                        type: string
                    required:
                      - next_token
                      - count
                    type: object
                  results:
                    items:
                      $ref: '#/components/schemas/authzen.entity'
                    type: array
                required:
                  - page
                  - results
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Search for the subjects that would be allowed
  /api/membership/.well-known/openid-configuration:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/oauth.oidcConfiguration'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      security: []
      summary: Discover the token issuer
  /api/membership/_info:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/formance.serverInfo'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read the server's version
  /api/membership/access:
    get:
      parameters:
        - in: query
          name: subject
          schema:
            type: string
        - in: query
          name: node
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Permissions'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Ask what a subject holds, on a node or anywhere
  /api/membership/bindings:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.BindingInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Binding'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a binding
  /api/membership/bindings/{binding}:
    delete:
      parameters:
        - in: path
          name: binding
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a binding
    get:
      parameters:
        - in: path
          name: binding
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Binding'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a binding
    put:
      parameters:
        - in: path
          name: binding
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.BindingInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Binding'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a binding
  /api/membership/check:
    get:
      parameters:
        - in: query
          name: subject
          schema:
            type: string
        - in: query
          name: scope
          schema:
            type: string
        - in: query
          name: node
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Decision'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Ask whether a subject holds a scope on a node, and why
  /api/membership/credentials/{credential}:
    delete:
      parameters:
        - in: path
          name: credential
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a credential
    get:
      parameters:
        - in: path
          name: credential
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Credential'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a credential
    put:
      parameters:
        - in: path
          name: credential
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.CredentialInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/access.Credential'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Replace a secret in one step
  /api/membership/directories:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.DirectoryInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Directory'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a directory
  /api/membership/directories/{directory}:
    delete:
      parameters:
        - in: path
          name: directory
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a directory; its members, groups and suspensions stay
    get:
      parameters:
        - in: path
          name: directory
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Directory'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a directory
    put:
      parameters:
        - in: path
          name: directory
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.DirectoryInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Directory'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a directory, and with a token replace its own
  /api/membership/entitlements:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.EntitlementInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Entitlement'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create an entitlement
  /api/membership/entitlements/{entitlement}:
    delete:
      parameters:
        - in: path
          name: entitlement
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete an entitlement, and end its requests
    get:
      parameters:
        - in: path
          name: entitlement
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Entitlement'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read an entitlement
    put:
      parameters:
        - in: path
          name: entitlement
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.EntitlementInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Entitlement'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change an entitlement
  /api/membership/expiring-bindings:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.BindingInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Binding'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a binding that expires
  /api/membership/expiring-bindings/{binding}:
    put:
      parameters:
        - in: path
          name: binding
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.BindingInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Binding'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a binding to one that expires
  /api/membership/groups:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.SubjectInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Subject'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a group
  /api/membership/groups/{group}:
    delete:
      parameters:
        - in: path
          name: group
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a group
    get:
      parameters:
        - in: path
          name: group
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Subject'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a group
    put:
      parameters:
        - in: path
          name: group
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.SubjectInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Subject'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a group
  /api/membership/groups/{group}/members:
    post:
      parameters:
        - in: path
          name: group
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.GroupMember'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.GroupMember'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Put a subject in a group
  /api/membership/groups/{group}/members/{user}:
    delete:
      parameters:
        - in: path
          name: group
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Take a subject out of a group
    get:
      parameters:
        - in: path
          name: group
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.GroupMember'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a subject's place in a group
  /api/membership/guardrails:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.GuardrailInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Guardrail'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a guardrail
  /api/membership/guardrails/{guardrail}:
    delete:
      parameters:
        - in: path
          name: guardrail
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a guardrail
    get:
      parameters:
        - in: path
          name: guardrail
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Guardrail'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a guardrail
    put:
      parameters:
        - in: path
          name: guardrail
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.GuardrailInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/access.Guardrail'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a guardrail
  /api/membership/invitations/{invitation}:
    get:
      parameters:
        - in: path
          name: invitation
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Invitation'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read an invitation
  /api/membership/keys:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/jose.JSONWebKeySet'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      security: []
      summary: Read the public signing keys
  /api/membership/locate:
    get:
      parameters:
        - in: query
          name: node
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Located'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Turn a path into an id
  /api/membership/me:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Caller'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Say who the token stands for
  /api/membership/me/entitlements:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/access.Prospect'
                    type: array
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List what the caller may ask for
  /api/membership/me/invitations:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
        - in: query
          name: status
          schema:
            type: string
        - in: query
          name: organization
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Invitation'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the invitations to the caller
  /api/membership/me/invitations/{invitation}/accept:
    post:
      parameters:
        - in: path
          name: invitation
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Accept an invitation
  /api/membership/me/invitations/{invitation}/reject:
    post:
      parameters:
        - in: path
          name: invitation
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Reject an invitation
  /api/membership/nodes:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
        - in: query
          name: under
          schema:
            type: string
        - in: query
          name: kind
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Node'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the nodes below one
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.NodeInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Node'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a node
  /api/membership/nodes/{node}:
    delete:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: force
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a node
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Node'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a node
    patch:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.NodePatch'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Node'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Rename, move or configure a node
  /api/membership/nodes/{node}/bindings:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Binding'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the bindings on a node, memberships excepted
  /api/membership/nodes/{node}/directories:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/access.Directory'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's directories
  /api/membership/nodes/{node}/entitlements:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Entitlement'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the entitlements on a node
  /api/membership/nodes/{node}/groups:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Subject'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's groups
  /api/membership/nodes/{node}/guardrails:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/access.Guardrail'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the guardrails on a node and below it
  /api/membership/nodes/{node}/logs:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: stackId
          schema:
            type: string
        - in: query
          name: action
          schema:
            type: string
        - in: query
          name: userId
          schema:
            type: string
        - in: query
          name: key
          schema:
            type: string
        - in: query
          name: value
          schema:
            type: string
        - in: query
          name: since
          schema:
            type: string
        - in: query
          name: until
          schema:
            type: string
        - in: query
          name: actor
          schema:
            type: string
        - in: query
          name: subject
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    additionalProperties: false
                    properties:
                      data:
                        items:
                          $ref: '#/components/schemas/api.LogEntry'
                        type: array
                      hasMore:
                        type: boolean
                      next:
                        type: string
                      pageSize:
                        type: integer
                    required:
                      - data
                      - pageSize
                      - hasMore
                    type: object
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a node's audit log, newest first
  /api/membership/nodes/{node}/manager:
    delete:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: End the claim of a membership_members resource
  /api/membership/nodes/{node}/members:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: userIds
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Roster'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read all members of a node
    post:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.MemberInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Binding'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Add a member
    put:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.RosterInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Replace all members of a node
  /api/membership/nodes/{node}/members/{user}:
    delete:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Remove a member
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Binding'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a member
    put:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.MemberInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Binding'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a member's policy
  /api/membership/nodes/{node}/service-accounts:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Subject'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's service accounts
  /api/membership/nodes/{node}/suspensions:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Suspension'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the suspensions in an organization
  /api/membership/nodes/{node}/suspensions/{user}:
    delete:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Lift a suspension
    put:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Departure'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Suspend a user in an organization and below
  /api/membership/nodes/{node}/suspensions/{user}/offboarding:
    post:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Departure'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Suspend a user, and remove all that they have there
  /api/membership/nodes/{node}/verdicts:
    get:
      parameters:
        - in: path
          name: node
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/admin.Standing'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the guardrails that bear on a node, with whether each holds
  /api/membership/oauth/device:
    post:
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              properties:
                client_id:
                  type: string
                id_token_hint:
                  type: string
                organization_id:
                  type: string
                scope:
                  type: string
              type: object
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/oauth.deviceAuthorization'
          description: Done
        default:
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: '#/components/schemas/api.Error'
                  - additionalProperties: false
                    properties:
                      error:
                        type: string
                      error_description:
                        type: string
                    required:
                      - error
                      - error_description
                    type: object
          description: Refused
      security: []
      summary: Start a person's sign-in (RFC 8628)
  /api/membership/oauth/revoke:
    post:
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              properties:
                token:
                  type: string
              type: object
      responses:
        "200":
          content:
            application/json:
              schema:
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: '#/components/schemas/api.Error'
                  - additionalProperties: false
                    properties:
                      error:
                        type: string
                      error_description:
                        type: string
                    required:
                      - error
                      - error_description
                    type: object
          description: Refused
      security: []
      summary: End the login of a refresh token (RFC 7009)
  /api/membership/oauth/token:
    post:
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              properties:
                client_id:
                  type: string
                client_secret:
                  type: string
                device_code:
                  type: string
                grant_type:
                  type: string
                refresh_token:
                  type: string
                scope:
                  type: string
                subject_token:
                  type: string
                subject_token_type:
                  type: string
              type: object
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Token'
          description: Done
        default:
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: '#/components/schemas/api.Error'
                  - additionalProperties: false
                    properties:
                      error:
                        type: string
                      error_description:
                        type: string
                    required:
                      - error
                      - error_description
                    type: object
          description: Refused
      security: []
      summary: Trade a secret, a workload's token, a device code or a refresh token for a token
  /api/membership/open-requests:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/access.Request'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the pending and active requests
  /api/membership/organizations:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
        - in: query
          name: expand
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.organization'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the readable organizations
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.organizationInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.organization'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a top-level organization
  /api/membership/organizations/{org}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: force
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete an organization
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: expand
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.organization'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read an organization
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.organizationInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/formance.organization'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change an organization
  /api/membership/organizations/{org}/clients:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    additionalProperties: false
                    properties:
                      data:
                        items:
                          $ref: '#/components/schemas/formance.client'
                        type: array
                      hasMore:
                        type: boolean
                      next:
                        type: string
                      pageSize:
                        type: integer
                    required:
                      - data
                      - pageSize
                      - hasMore
                    type: object
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's service accounts as clients
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.clientInput'
      responses:
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.client'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a service account with a secret
  /api/membership/organizations/{org}/clients/{client}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: client
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a client
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: client
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.client'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a client
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: client
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.clientInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a client
  /api/membership/organizations/{org}/defaults:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Defaults'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read an organization's defaults
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.Defaults'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Defaults'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Set defaults where there are none
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.Defaults'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Defaults'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Replace an organization's defaults
  /api/membership/organizations/{org}/features:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.feature'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's features
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.featuresInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Record features
  /api/membership/organizations/{org}/features/{feature}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: feature
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a feature
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: feature
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.feature'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a feature
  /api/membership/organizations/{org}/invitations:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
        - in: query
          name: status
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Invitation'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's invitations
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: email
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.invitationInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Invitation'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Invite an address
  /api/membership/organizations/{org}/invitations/{invitation}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: invitation
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Withdraw an invitation
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: invitation
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.invitationInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Invitation'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change an open invitation
  /api/membership/organizations/{org}/logs:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: stackId
          schema:
            type: string
        - in: query
          name: action
          schema:
            type: string
        - in: query
          name: userId
          schema:
            type: string
        - in: query
          name: key
          schema:
            type: string
        - in: query
          name: value
          schema:
            type: string
        - in: query
          name: since
          schema:
            type: string
        - in: query
          name: until
          schema:
            type: string
        - in: query
          name: actor
          schema:
            type: string
        - in: query
          name: subject
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    additionalProperties: false
                    properties:
                      data:
                        items:
                          $ref: '#/components/schemas/api.LogEntry'
                        type: array
                      hasMore:
                        type: boolean
                      next:
                        type: string
                      pageSize:
                        type: integer
                    required:
                      - data
                      - pageSize
                      - hasMore
                    type: object
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read an organization's audit log, newest first
  /api/membership/organizations/{org}/policies:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Policy'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the policies that an organization can use
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.PolicyInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Policy'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a custom policy
  /api/membership/organizations/{org}/policies/{policy}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: force
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a custom policy
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: policy
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Policy'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a policy
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.PolicyInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Policy'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a custom policy
  /api/membership/organizations/{org}/policies/{policy}/scopes/{scope}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: path
          name: scope
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Take a scope out of a policy
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: path
          name: scope
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Make sure that a policy has a scope
  /api/membership/organizations/{org}/regions:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.region'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's regions
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.regionInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.region'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Record a region
  /api/membership/organizations/{org}/regions/{region}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: region
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a region
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: region
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.region'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a region
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: region
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.regionInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/formance.region'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Rename a region
  /api/membership/organizations/{org}/regions/{region}/versions:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: region
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.regionVersion'
                    type: array
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List a region's versions
  /api/membership/organizations/{org}/stacks:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: all
          schema:
            type: string
        - in: query
          name: deleted
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.stack'
                    type: array
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's stacks
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.stackInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "202":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.stack'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a stack
  /api/membership/organizations/{org}/stacks/{stack}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: force
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a stack; with force, beyond restoring
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.stack'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a stack, even a deleted one that can be restored
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.stackInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/formance.stack'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a stack's name and metadata
  /api/membership/organizations/{org}/stacks/{stack}/disable:
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "202":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Label a stack as disabled
  /api/membership/organizations/{org}/stacks/{stack}/enable:
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "202":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Label a stack as enabled
  /api/membership/organizations/{org}/stacks/{stack}/modules:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: name
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "202":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Record a module as disabled
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.module'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List a stack's modules
    post:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: name
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "202":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Record a module as enabled
  /api/membership/organizations/{org}/stacks/{stack}/restore:
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "202":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.stack'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Restore a deleted stack, without its users
  /api/membership/organizations/{org}/stacks/{stack}/upgrade:
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.stackVersion'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "202":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Set a stack's version
  /api/membership/organizations/{org}/stacks/{stack}/users:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.stackUser'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List a stack's users
  /api/membership/organizations/{org}/stacks/{stack}/users/{user}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Remove a stack user
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.stackUser'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a stack user
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: stack
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.assignment'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Add a stack user or change their policy
  /api/membership/organizations/{org}/users:
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.organizationUser'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List an organization's members
  /api/membership/organizations/{org}/users/{user}:
    delete:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Remove a member
    get:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/formance.organizationUser'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a member
    put:
      parameters:
        - in: path
          name: org
          required: true
          schema:
            type: string
        - in: path
          name: user
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.formance.assignment'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Add a member or change their policy
  /api/membership/organizations/expanded:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/formance.organization'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the readable organizations, with their totals
  /api/membership/policies:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Policy'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the built-in and product policies
  /api/membership/policies/{policy}:
    delete:
      parameters:
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
        - in: query
          name: force
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a custom policy
    get:
      parameters:
        - in: path
          name: policy
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Policy'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a policy
    put:
      parameters:
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.PolicyInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Policy'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a custom policy
  /api/membership/policies/{policy}/scopes:
    post:
      parameters:
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.ScopeInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Add a scope that a policy lacks
  /api/membership/policies/{policy}/scopes/{scope}:
    delete:
      parameters:
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: path
          name: scope
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Take a scope out of a policy
    put:
      parameters:
        - in: path
          name: policy
          required: true
          schema:
            type: string
        - in: path
          name: scope
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Make sure that a policy has a scope
  /api/membership/products:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/admin.ProductInput'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List the products
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.ProductInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.ProductInput'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Register a product
  /api/membership/products/{product}:
    delete:
      parameters:
        - in: path
          name: product
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Remove a product
    get:
      parameters:
        - in: path
          name: product
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.ProductInput'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a product
    put:
      parameters:
        - in: path
          name: product
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.ProductInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.ProductInput'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Replace a product's definition
  /api/membership/receipt/restore:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Restoration'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Put back what the removals under the request's receipt took along
  /api/membership/requests:
    get:
      parameters:
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/access.Request'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List requests, open and finished, newest first
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.RequestInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Request'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Ask for an entitlement
  /api/membership/requests/{request}:
    get:
      parameters:
        - in: path
          name: request
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Request'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a request
  /api/membership/requests/{request}/approval:
    post:
      parameters:
        - in: path
          name: request
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.Answer'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/access.Request'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Approve a request
  /api/membership/requests/{request}/denial:
    post:
      parameters:
        - in: path
          name: request
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.Answer'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/access.Request'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Deny a request
  /api/membership/requests/{request}/ending:
    post:
      parameters:
        - in: path
          name: request
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.Answer'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/access.Request'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Withdraw a pending request, or end an active one
  /api/membership/scopes:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/api.Scope'
                    type: array
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List all scopes
  /api/membership/service-accounts:
    post:
      parameters:
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.SubjectInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Subject'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Create a service account
  /api/membership/service-accounts/{service_account}:
    delete:
      parameters:
        - in: path
          name: service_account
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "204":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Delete a service account
    get:
      parameters:
        - in: path
          name: service_account
          required: true
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Subject'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read a service account
    put:
      parameters:
        - in: path
          name: service_account
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.admin.SubjectInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                anyOf:
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/api.Subject'
                    required:
                      - data
                    type: object
                  - additionalProperties: false
                    properties:
                      data:
                        $ref: '#/components/schemas/admin.Preview'
                    required:
                      - data
                    type: object
          description: Done, or with dryRun=true a preview
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Change a service account
  /api/membership/service-accounts/{service_account}/credentials:
    get:
      parameters:
        - in: path
          name: service_account
          required: true
          schema:
            type: string
        - in: query
          name: pageSize
          schema:
            type: string
        - in: query
          name: cursor
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/access.Credential'
                    type: array
                  next:
                    type: string
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: List a service account's credentials
    post:
      parameters:
        - in: path
          name: service_account
          required: true
          schema:
            type: string
        - in: query
          name: dryRun
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.CredentialInput'
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/admin.Preview'
                required:
                  - data
                type: object
          description: With dryRun=true, a preview
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Credential'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Add a secret or a federated identity
  /api/membership/service-accounts/{service_account}/tokens:
    post:
      parameters:
        - in: path
          name: service_account
          required: true
          schema:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/in.api.TokenInput'
      responses:
        "201":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/api.Token'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Make a token for a service account
  /api/membership/snapshot:
    get:
      parameters:
        - in: query
          name: aboutSubject
          schema:
            type: string
        - in: query
          name: aboutGroup
          schema:
            type: string
        - in: query
          name: aboutNode
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    $ref: '#/components/schemas/access.Snapshot'
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read all that the caller may read, or what of it bears on some subjects
  /api/membership/userinfo:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/oauth.userInfo'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Say who the token stands for, in OIDC's form
  /api/membership/who:
    get:
      parameters:
        - in: query
          name: scope
          schema:
            type: string
        - in: query
          name: node
          schema:
            type: string
        - in: query
          name: suspended
          schema:
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                additionalProperties: false
                properties:
                  data:
                    items:
                      $ref: '#/components/schemas/access.Holder'
                    type: array
                required:
                  - data
                type: object
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Ask who holds a scope on a node, groups expanded
  /healthz:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/server.health'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      security: []
      summary: Say that the process is up
  /metrics:
    get:
      responses:
        "200":
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      summary: Read Prometheus metrics
  /readyz:
    get:
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/server.health'
          description: Done
        default:
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/api.Error'
          description: Refused
      security: []
      summary: Say that the database can be reached
security:
  - bearer: []
