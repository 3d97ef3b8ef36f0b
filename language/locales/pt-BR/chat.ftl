rows-accounts = Contas
rows-clients = Clientes
rows-threads = Conversas
rows-contacts = Contatos
rows-appointments = Agendamentos
rows-deals = Oportunidades
rows-free-times = Horários livres ({ $zone })
row-ours = Nós: { $text }
row-suspended = Suspensa
row-live = Ativos: { $working } de { $total }
today = O que precisa de você hoje
today-nothing = Nada precisa de você agora
today-mine =
    { $count ->
        [1] 1 cliente seu está esperando resposta
       *[other] { $count } clientes seus estão esperando resposta
    }
today-unassigned =
    { $count ->
        [1] 1 cliente está esperando, ainda sem responsável
       *[other] { $count } clientes estão esperando, ainda sem responsável
    }
today-mentions =
    { $count ->
        [1] Um colega mencionou você em uma nota
       *[other] Colegas mencionaram você em { $count } conversas
    }
today-appointments =
    { $count ->
        [1] Ainda há 1 agendamento hoje: { $next }
       *[other] Ainda há { $count } agendamentos hoje. O próximo: { $next }
    }
today-pending =
    { $count ->
        [1] 1 agendamento precisa de confirmação
       *[other] { $count } agendamentos precisam de confirmação
    }
today-stopped = { $name } parou de funcionar
today-requests =
    { $count ->
        [1] 1 solicitação de módulo aguarda resposta
       *[other] { $count } solicitações de módulos aguardam resposta
    }
today-failing-clients =
    { $count ->
        [1] 1 cliente tem um módulo que parou de funcionar
       *[other] { $count } clientes têm um módulo que parou de funcionar
    }
suggest-member =
    Quem está esperando resposta?
    O que está agendado para amanhã?
    Quais horários estão livres na sexta?
    Como envio um link de pagamento?
suggest-granted =
    Como troco de conta?
suggest-admin =
    O que precisa de mim hoje?
    Quem está esperando resposta?
    Convidar um colega
    Quanto custa um plano?
suggest-agency =
    Quais clientes ainda não estão ativos?
    Adicionar um novo cliente
    Mudar a cor da nossa marca para azul-marinho
    Algum cliente pediu alguma coisa?
suggest-platform =
    Adicionar uma nova agência
    Quais planos nós vendemos?
    Alguma tarefa em segundo plano falhou?
suggest-widget =
    O que falta configurar?
    Minha chave está segura?
suggest-guided-admin =
    Como convido um colega?
    Por que um módulo parou de funcionar?
    Como importo contatos?
suggest-guided-member =
    O que precisa de mim hoje?
    Como agendo um horário?
    Como envio um link de pagamento?
chat-by-hand = { $title }: isso é feito na própria página.
chat-left-off-card = Isto ainda não pôde ser feito e ficou fora do cartão: { $titles }.
chat-invitation-not-sent = A pessoa ainda não recebeu nada, pois não há módulo de e-mail ativo. Clique em Novo link ao lado do nome dela e repasse o link.
chat-which-client = Encontrei vários clientes. Abra o que você procura
chat-no-help = Não achei nada sobre isso na ajuda.
chat-help-related = Veja também: { $titles }
chat-approve-several = Aprovar estas { $count } alterações?
chat-approved-several = Feito: { $done } de { $count } alterações
chat-open-client = Abrir { $name }
chat-client-handoff = Envie o link para { $who }. Ele vale até { $until }, e o checklist do cliente mostra quando **{ $module }** estiver conectado.
chat-file-in-slack = Não consigo ler arquivos enviados aqui. Um administrador pode importar os contatos ou clientes dele pelo navegador.
today-budget-spent = O assistente usou todas as respostas de hoje e parou de responder
