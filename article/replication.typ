= Replication
