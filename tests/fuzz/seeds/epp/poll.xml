<?xml version="1.0" encoding="UTF-8"?><epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><command><poll op="ack" msgID="7"></poll><clTRID>seed-1</clTRID></command></epp>
